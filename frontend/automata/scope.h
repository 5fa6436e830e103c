#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "frontend/automata/types.h"
#include "frontend/token.h"

// What the names of a model of automata stand for.
namespace rtmcc::frontend::automata {

class Scope;
struct Signature;

/// The meaning of a name or an expression.
struct Term {
  enum class Kind : std::uint8_t { Value, Variable, Condition, Type, Function, Process, Family };
  /// Whose cells a variable's are.
  enum class Owner : std::uint8_t { State, Constant, Function, Caller };

  Kind kind = Kind::Value;
  TypePtr type{};
  /// A value, or the address of a variable.
  Expr expr{};
  Owner owner = Owner::State;
  bool readOnly = false;
  /// What is added to a clock.
  Expr offset{};
  /// A condition on clocks, over the translator's atoms.
  ir::Formula condition{};
  std::shared_ptr<const Signature> function{};
  const Scope* members = nullptr;

  [[nodiscard]] bool isClock() const { return kind == Kind::Variable && type->kind == Type::Kind::Clock; }
  [[nodiscard]] Expr offsetOrZero() const { return offset ? offset : ir::machine::number(0); }
};

Term valueTerm(Expr expr);

/// What an expression or a function does besides giving a value.
struct Effects {
  bool reads = false;
  bool readsLocals = false;
  bool writes = false;
  bool writesCaller = false;
};

struct Signature {
  struct Parameter {
    TypePtr type;
    std::int64_t cell = 0;
    bool byReference = false;
  };

  std::vector<Parameter> parameters;
  TypePtr result;
  /// Where an array or a record is returned.
  std::int64_t resultCell = 0;
  Range returned;
  std::uint32_t number = 0;
  Effects effects;
};

class Scope {
 public:
  /// `prefix` goes before the names of what is declared here.
  explicit Scope(const Scope* outer = nullptr, std::string prefix = "") : outer_(outer), prefix_(std::move(prefix)) {}

  void declare(const Token& name, Term term);
  /// Notes a name whose declaration had an error, so that its uses are not reported too.
  void markFaulty(const std::string& name) { faulty_.insert(name); }
  [[nodiscard]] bool isFaulty(const std::string& name) const { return faulty_.contains(name); }
  /// Looks in this scope only.
  [[nodiscard]] const Term* find(const std::string& name) const;
  /// Throws ir::InputError, and suggests a name in scope or one of `keywords`.
  [[nodiscard]] const Term& resolve(const Token& name, std::vector<std::string> keywords = {}) const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] const std::string& prefix() const { return prefix_; }

 private:
  const Scope* outer_;
  std::string prefix_;
  std::map<std::string, Term> terms_;
  std::set<std::string> faulty_;
};

/// The numbers of a process's locations, in the order of their declaration.
class PlaceNumbers {
 public:
  explicit PlaceNumbers(std::string process) : process_(std::move(process)) {}

  /// These throw ir::InputError.
  std::uint32_t add(const Token& name);
  [[nodiscard]] std::uint32_t find(const Token& name) const;

 private:
  std::string process_;
  std::map<std::string, std::uint32_t> numbers_;
};

ir::InputError declaredTwice(const Token& name);

}  // namespace rtmcc::frontend::automata
