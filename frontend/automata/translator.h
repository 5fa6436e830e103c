#pragma once

#include <deque>
#include <functional>

#include "frontend/automata/scope.h"
#include "frontend/automata/syntax.h"

namespace rtmcc::frontend::automata {

/// One way in which a guard can be true.
struct Clause {
  Expr test;
  struct Bounded {
    Comparison comparison;
    Expr when;
  };
  std::vector<Bounded> comparisons;
};

/// Turns the declarations, expressions and statements that the languages of automata share into a machine.
class Translator {
 public:
  Translator(ir::machine::Machine& target, Dialect dialect)
      : machine(target), network(target.network), dialect_(dialect) {}

  // declarations.cpp
  /// Does a piece of the reading outside any function, and returns whether it went well. Its errors go to `errors`.
  bool attempt(const std::function<void()>& work);
  [[nodiscard]] bool hasFailed() const { return failed_; }
  /// Counts steps of writing out templates, arrays and quantifiers, and throws once they are too many.
  void spend(std::int64_t steps, const ir::Location& location);
  /// Attempts a `typedef`, `variables` or `function`.
  void attemptDeclaration(const Syntax& declaration, Scope& scope);
  TypePtr type(const Syntax& syntax, const Scope& scope);
  TypePtr withDimensions(TypePtr element, const Syntax& dimensions, const Scope& scope);
  /// Makes the cells of a variable. Without initial values they are 0.
  Term allocate(const Token& name, const TypePtr& type, const Scope& scope, Term::Owner owner,
                const std::vector<std::int64_t>& initial = {});
  /// Declares a variable or a constant with these initial values.
  void define(const Token& name, const TypePtr& type, Scope& scope, const std::vector<std::int64_t>& initial);
  /// The value of each cell of a term in the initial state.
  std::vector<std::int64_t> initialValues(const Term& term, const TypePtr& type, const ir::Location& location);
  /// Calls `visit` with a scope for each choice of values for the `binding`s.
  void forEachChoice(std::span<const Syntax> bindings, const Scope& scope,
                     const std::function<void(const Scope&)>& visit);
  Range domain(const TypePtr& type, const ir::Location& location);

  /// Starts a process, whose members go into the scope returned. `outer` holds the names that it can see.
  Scope& addProcess(const Token& name, const Scope& outer);
  /// A scope that lasts as long as the translator.
  Scope& addScope(const Scope& outer, std::string prefix, const ir::Location& location);
  /// Gives a process its cell once it has all its locations, and makes their names members.
  void finishProcess(Process& process, Scope& members, const ir::Location& location);
  void addLabel(const std::string& name, const Expr& test);
  [[nodiscard]] Expr isAt(const Process& process, std::size_t place) const;

  // expressions.cpp
  Term term(const Syntax& expr, const Scope& scope);
  Expr number(const Term& term, const ir::Location& location);
  Expr number(const Syntax& expr, const Scope& scope) { return number(term(expr, scope), expr.location); }
  std::int64_t constant(const Syntax& expr, const Scope& scope);
  /// The content of a cell: for a clock or a channel, its number.
  Expr load(const Term& variable);
  /// A term that changes no state.
  Term pureTerm(const Syntax& expr, const Scope& scope);

  // statements.cpp
  /// The `exprs` or `actions` on an edge.
  Expr update(const Syntax& syntax, const Scope& scope);
  Expr assign(const Term& variable, const Term& value, const ir::Location& location);
  void markWritten(const Term& variable, const ir::Location& location);

  // conditions.cpp
  ir::Formula condition(const Term& term, const ir::Location& location);
  ir::Formula addAtom(Atom atom, Expr test = nullptr);
  /// The conjunction of some expressions, as one condition for each way in which it can be true.
  std::vector<Condition> guards(std::span<const Syntax> exprs, const Scope& scope);
  Condition invariant(std::span<const Syntax> exprs, const Scope& scope);
  /// Copies the atoms of a formula into a query, and numbers them as the query does.
  ir::Formula adopt(const ir::Formula& formula, Query& query, std::map<std::uint32_t, std::uint32_t>& adopted);

  ir::machine::Machine& machine;
  Network& network;
  ir::ErrorList errors;
  Scope builtIn;
  /// What the processes see.
  Scope globals{&builtIn};
  /// UPPAAL's system declarations.
  Scope declared{&globals};
  /// What properties see.
  Scope system{&declared};
  /// The channels that `name!` stands for, where channels are not variables.
  std::map<std::string, std::vector<std::uint32_t>> events;
  /// The channels that feed a port which only listens.
  std::map<std::int64_t, std::vector<std::int64_t>> aliases;
  std::map<std::string, std::vector<Expr>> labels;

 private:
  void declare(const Syntax& declaration, Scope& scope);
  Term primary(const Token& word, const Scope& scope);
  Term element(const Syntax& expr, const Scope& scope);
  Term member(const Syntax& expr, const Scope& scope);
  Term prefix(const Syntax& expr, const Scope& scope);
  Term infix(const Syntax& expr, const Scope& scope);
  Term quantifier(const Syntax& expr, const Scope& scope);
  Term conditional(const Syntax& expr, const Scope& scope);
  Expr arithmetic(const std::string& sign, const Expr& left, Expr right, const ir::Location& location);
  Term logic(const std::string& sign, const Term& left, const Term& right, const Syntax& expr);
  Term clockOperation(std::string sign, Term left, Term right, const Syntax& expr);
  ir::Formula compareClock(const Expr& clock, const std::string& sign, const Expr& bound);
  std::vector<Clause> clauses(const ir::Formula& formula, const ir::Location& location);

  Term call(const Syntax& expr, const Scope& scope);
  /// Checks a variable against a parameter's ranges before a call, and against its own afterwards.
  void guardReference(const Term& argument, const TypePtr& wanted, const ir::Location& location,
                      std::vector<Expr>& before, std::vector<Expr>& after);
  Term modify(const Term& variable, const std::string& sign, const Expr& operand, bool givesOld,
              const ir::Location& location);
  /// A term for each cell of a variable. The steps that must run first are added to `before`.
  std::vector<Term> cellsOf(const Term& term, std::vector<Expr>& before, const ir::Location& location);
  /// An expression that can be evaluated again for the same value.
  Expr remember(const Expr& value, std::vector<Expr>& before);
  void function(const Syntax& syntax, Scope& scope);
  Expr statement(const Syntax& syntax, Scope& scope);
  Expr loop(const Syntax& syntax, Scope& scope);
  Expr action(const Syntax& syntax, Scope& scope);
  Expr returning(const Syntax& syntax, const Scope& scope);
  Expr declareLocal(const Token& name, const TypePtr& type, const Syntax* initialiser, Scope& scope);
  /// Pairs each expression of an initialiser with the type that it must have.
  void flatten(const Syntax& initialiser, const TypePtr& type, std::vector<std::pair<const Syntax*, TypePtr>>& into);
  TypePtr recordType(const Syntax& syntax, const Scope& scope);

  Dialect dialect_;
  std::deque<Scope> processScopes_;
  /// An atom that is a test has its expression beside it.
  std::vector<std::pair<Atom, Expr>> atoms_;
  Effects effects_;
  /// The function whose body is being read.
  Signature* enclosing_ = nullptr;
  std::int64_t steps_ = 0;
  bool failed_ = false;
};

}  // namespace rtmcc::frontend::automata
