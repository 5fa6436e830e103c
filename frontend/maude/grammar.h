#pragma once

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/maude/syntax.h"
#include "ir/signature.h"

namespace rtmcc::frontend {

/// The context-free grammar of a module's terms, with one nonterminal for each kind.
class Grammar {
 public:
  /// A token, or, if `token` is empty, an argument of this kind and at most this precedence.
  struct Item {
    std::string token;
    ir::SortId kind{};
    int precedence = anyPrecedence;
  };

  struct Production {
    ir::SymbolId symbol{};
    int precedence = 0;
    std::vector<Item> items;
    /// The prefix form of an associative operator, whose last argument may repeat after a comma.
    bool variadic = false;
    /// The infix form of an associative operator whose gathering nests it to the right. It is read from the left all
    /// the same, so that a list of n elements has n readings rather than one for each of its stretches.
    bool chain = false;
  };

  Grammar(const ir::Signature& signature, const std::vector<VariableSyntax>& variables);

  [[nodiscard]] const ir::Signature& signature() const { return signature_; }
  [[nodiscard]] std::span<const Production> startingWith(const std::string& token) const;
  /// The productions that begin with an argument of this kind and go on with this token, or with an argument if empty.
  [[nodiscard]] std::span<const Production> continuing(ir::SortId kind, const std::string& token) const;
  /// The productions that begin with an argument of any kind and go on in that way.
  [[nodiscard]] std::vector<const Production*> continuing(const std::string& token) const;
  /// The declared variable with this name, or null. Maude lets a later declaration hide an earlier one.
  [[nodiscard]] ir::Term variable(const std::string& name) const;
  /// The tokens of all operators, and the declared variables.
  [[nodiscard]] const std::set<std::string>& vocabulary() const { return vocabulary_; }

 private:
  void add(Production production);
  void addPrefixForm(ir::SymbolId id, const std::vector<std::string>& name);

  const ir::Signature& signature_;
  std::unordered_map<std::string, std::vector<Production>> byToken_;
  /// By their second item's token, and their first item's kind.
  std::unordered_map<std::string, std::map<ir::SortId, std::vector<Production>>> byFirstArgument_;
  std::unordered_map<std::string, ir::Term> variables_;
  std::set<std::string> vocabulary_;
};

}  // namespace rtmcc::frontend
