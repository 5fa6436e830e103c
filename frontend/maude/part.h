#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "frontend/maude/syntax.h"
#include "ir/theory.h"

// Modules after parsing. Everything here refers to sorts and operators by name, so that importing is a union,
// and renaming and instantiating are maps over names.
namespace rtmcc::frontend {

/// A term that no longer depends on the signature in which it was parsed.
struct NamedTerm {
  ir::TermNode::Kind kind = ir::TermNode::Kind::Application;
  /// Of the operator or the variable.
  std::string name;
  /// One declaration of the operator, which picks it among its namesakes. A variable's sort is `range`.
  std::vector<std::string> domain;
  std::string range;
  std::shared_ptr<const Literal> literal;
  std::vector<NamedTerm> arguments;
};

struct NamedCondition {
  ir::Condition::Kind kind = ir::Condition::Kind::Equal;
  NamedTerm subject;
  std::optional<NamedTerm> other;
  std::string sort;
};

struct NamedStatement {
  enum class Kind : std::uint8_t { Equation, Membership, Rule };

  Kind kind = Kind::Equation;
  NamedTerm left;
  std::optional<NamedTerm> right;
  std::string sort;
  std::vector<NamedCondition> conditions;
  std::string label;
  ir::Location location;
  std::uint32_t lastLine = 0;
  bool otherwise = false;
  bool executable = true;
};

struct OperatorAttributes {
  bool associative = false;
  bool commutative = false;
  bool idempotent = false;
  bool leftIdentity = false;
  bool rightIdentity = false;
  /// The identity as written, until the module's signature exists to parse it.
  std::vector<Token> identityTokens;
  std::optional<NamedTerm> identity;
  std::optional<int> precedence;
  std::string gather;
  std::vector<bool> frozen;
  std::vector<std::size_t> strategy;
  Primitive primitive = Primitive::None;
};

/// Reads the words between an operator's brackets. Only the prelude may attach primitives.
OperatorAttributes parseAttributes(Tokens tokens, std::size_t arity, bool inPrelude);

struct OperatorDeclaration {
  Token name;
  ProfileSyntax profile;
  OperatorAttributes attributes;
};

/// What one module itself declares.
struct Part {
  /// Parts with the same key are the same part, imported along different paths.
  std::string key;
  /// The parameter for which this part is a copy of a theory; empty otherwise.
  std::string parameter;
  bool theory = false;
  /// The module is one that Maude itself provides.
  bool core = false;
  bool prelude = false;
  std::vector<Token> sorts;
  std::vector<SubsortSyntax> subsorts;
  /// In a slice: sorts that share a kind, though the subsorts that connect them may be left out.
  std::vector<std::pair<Token, Token>> connections;
  std::vector<OperatorDeclaration> operators;
  std::vector<ClassSyntax> classes;
  std::vector<NamedStatement> statements;
  std::vector<ir::Diagnostic> warnings;
};

/// A module with all that it imports, imports first.
using Parts = std::vector<std::shared_ptr<const Part>>;

/// Appends the parts that are not there yet.
void include(Parts& into, const Parts& added);

NamedTerm toNamed(const ir::Signature& signature, const ir::Term& term);
NamedStatement toNamed(const ir::Signature& signature, const ir::Statement& statement, NamedStatement::Kind kind);

/// The sort or kind with this name, or an error at the name.
ir::SortId resolveSort(const ir::Signature& signature, const Token& name);
std::optional<ir::SymbolId> resolveOperator(const ir::Signature& signature, const std::string& name,
                                            const std::vector<std::string>& domain, const std::string& range);
ir::Term resolve(const ir::Signature& signature, const NamedTerm& term, const ir::Location& location);

/// The sorts and operators of a module, with `if_then_else_fi`, `_==_`, `_=/=_` and sort tests for every kind.
ir::Signature buildSignature(const Parts& parts);

/// The flattened module.
ir::Theory buildTheory(const std::string& name, const Parts& parts);

/// The operator name of the test `_:: SORT`, of the attribute `NAME :_`, and of the constant that names a class.
std::string sortTestName(const std::string& sort);
std::string attributeName(const std::string& attribute);
std::string classConstant(const std::string& sort);

}  // namespace rtmcc::frontend
