#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "frontend/source.h"
#include "frontend/token.h"

// Maude files as written, with every term still a run of tokens.
// A sort's name is one token here, such as `Map{Nat,Qid}`; a kind is `[Sort]`.
namespace rtmcc::frontend {

struct ProfileSyntax {
  std::vector<Token> domain;
  Token range;
};

struct OperatorSyntax {
  Token name;
  ProfileSyntax profile;
  std::vector<Token> attributes;
};

struct VariableSyntax {
  Token name;
  Token sort;
};

struct ClassSyntax {
  Token name;
  std::vector<VariableSyntax> attributes;
};

struct SubsortSyntax {
  Token lower;
  Token upper;
};

/// An equation, a membership or a rule; or a command.
struct StatementSyntax {
  Token keyword;
  std::vector<Token> body;
};

/// One item of a renaming or of a view.
struct MappingSyntax {
  enum class Kind : std::uint8_t { Sort, Label, Attribute, Operator, OperatorToTerm };

  Kind kind = Kind::Sort;
  Token from;
  Token to;
  std::optional<ProfileSyntax> profile;
  std::vector<Token> attributes;
  std::vector<Token> fromTerm;
  std::vector<Token> toTerm;
};

/// A sum of modules, each instantiated and renamed in turn.
struct ModuleExpression {
  struct Modifier {
    std::vector<Token> arguments;
    std::vector<MappingSyntax> renaming;
  };

  /// Empty in a sum.
  Token name;
  std::vector<ModuleExpression> summands;
  std::vector<Modifier> modifiers;
};

struct ParameterSyntax {
  Token name;
  ModuleExpression theory;
};

struct ModuleSyntax {
  Token keyword;
  Token name;
  std::vector<ParameterSyntax> parameters;
  std::vector<ModuleExpression> imports;
  std::vector<Token> sorts;
  std::vector<SubsortSyntax> subsorts;
  std::vector<OperatorSyntax> operators;
  std::vector<VariableSyntax> variables;
  std::vector<ClassSyntax> classes;
  std::vector<StatementSyntax> statements;
};

struct ViewSyntax {
  Token name;
  std::vector<ParameterSyntax> parameters;
  ModuleExpression from;
  ModuleExpression to;
  std::vector<VariableSyntax> variables;
  std::vector<MappingSyntax> mappings;
};

struct LoadSyntax {
  Token file;
};

using ItemSyntax = std::variant<ModuleSyntax, ViewSyntax, StatementSyntax, LoadSyntax>;

struct FileSyntax {
  std::vector<ItemSyntax> items;
  /// The file ends in `quit`, which also ends the files that loaded it.
  bool quits = false;
};

/// A statement that is faulty is left out and added to `errors`, as nothing depends on it. Other faults throw.
FileSyntax parseMaudeFile(const SourcePtr& source, ir::ErrorList& errors);

/// Whether a word can begin a declaration or a statement of a module.
bool isDeclarationKeyword(const std::string& word);

}  // namespace rtmcc::frontend
