#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ir/printer.h"

namespace rtmcc::ir {
namespace {

class View final : public TermView {
 public:
  View(const Signature& signature, PrintStyle style) : signature_(signature), style_(style) {}

  Handle handleOf(const Term& term) const {
    nodes_.push_back(term.get());
    return nodes_.size() - 1;
  }

  [[nodiscard]] const Notation* notation(Handle term) const override {
    return nodes_[term]->isApplication() ? &signature_[nodes_[term]->symbol].notation : nullptr;
  }

  [[nodiscard]] std::vector<Handle> arguments(Handle term) const override {
    std::vector<Handle> handles;
    for (const Term& argument : nodes_[term]->arguments) handles.push_back(handleOf(argument));
    return handles;
  }

  [[nodiscard]] std::string leafText(Handle term) const override {
    const TermNode& node = *nodes_[term];
    if (node.isLiteral()) return toText(*node.literal);
    return style_ == PrintStyle::Explicit ? node.name + ":" + signature_[node.sort].name : node.name;
  }

 private:
  const Signature& signature_;
  PrintStyle style_;
  mutable std::vector<const TermNode*> nodes_;
};

std::string gatherPattern(const Notation& notation) {
  std::vector<char> letters;
  letters.reserve(notation.gather.size());
  for (const int limit : notation.gather) {
    letters.push_back(limit == anyPrecedence ? '&' : "eE"[limit == notation.precedence ? 1 : 0]);
  }
  return fmt::format("gather ({})", fmt::join(letters, " "));
}

std::vector<std::string> attributesOf(const Signature& signature, const Symbol& symbol) {
  std::vector<std::string> attributes;
  if (symbol.associative) attributes.emplace_back("assoc");
  if (symbol.commutative) attributes.emplace_back("comm");
  if (symbol.idempotent) attributes.emplace_back("idem");
  if (symbol.identity) {
    const char* side = symbol.leftIdentity ? "left " : "right ";
    attributes.push_back(fmt::format("{}id: {}", symbol.leftIdentity && symbol.rightIdentity ? "" : side,
                                     toText(signature, symbol.identity, PrintStyle::Explicit)));
  }
  if (symbol.notation.form == Notation::Form::Mixfix) {
    attributes.push_back(fmt::format("prec {} {}", symbol.notation.precedence, gatherPattern(symbol.notation)));
  }
  std::vector<std::size_t> frozen;
  for (std::size_t index = 0; index < symbol.arity(); ++index) {
    if (symbol.isFrozen(index)) frozen.push_back(index + 1);
  }
  if (!frozen.empty()) attributes.push_back(fmt::format("frozen ({})", fmt::join(frozen, " ")));
  if (!symbol.strategy.empty()) attributes.push_back(fmt::format("strat ({})", fmt::join(symbol.strategy, " ")));
  return attributes;
}

std::string bracketed(const std::vector<std::string>& attributes) {
  return attributes.empty() ? "" : fmt::format(" [{}]", fmt::join(attributes, " "));
}

}  // namespace

std::string toText(const Signature& signature, const Term& term, PrintStyle style) {
  const View view(signature, style);
  return printTerm(view, view.handleOf(term), style);
}

std::string toText(const Signature& signature, const Statement& statement, const std::string& keyword,
                   PrintStyle style) {
  const auto text = [&](const Term& term) {
    const std::string plain = toText(signature, term, style);
    return style == PrintStyle::Explicit && !term->arguments.empty() ? "(" + plain + ")" : plain;
  };
  std::string line = (statement.conditions.empty() ? "" : "c") + keyword + " ";
  if (!statement.label.empty()) line += "[" + statement.label + "] : ";
  line += text(statement.left);
  if (statement.right) line += (keyword == "rl" ? "\n    => " : " = ") + text(statement.right);
  if (!statement.right) line += " : " + signature[statement.sort].name;
  if (statement.duration) line += " in time " + text(statement.duration);
  const char* joiner = "\n    if ";
  for (const Condition& condition : statement.conditions) {
    line += std::exchange(joiner, "\n    /\\ ");
    switch (condition.kind) {
      case Condition::Kind::Equal: line += text(condition.subject) + " = " + text(condition.other); break;
      case Condition::Kind::Match: line += text(condition.other) + " := " + text(condition.subject); break;
      case Condition::Kind::Rewrite: line += text(condition.subject) + " => " + text(condition.other); break;
      case Condition::Kind::HasSort: line += text(condition.subject) + " : " + signature[condition.sort].name; break;
    }
  }
  std::vector<std::string> attributes;
  if (statement.otherwise) attributes.emplace_back("owise");
  if (!statement.executable) attributes.emplace_back("nonexec");
  return line + bracketed(attributes) + " .";
}

std::string toText(const Signature& signature, SymbolId id, const Declaration& declaration) {
  std::string domain;
  for (const SortId sort : declaration.domain) domain += signature[sort].name + " ";
  const bool extendsCore = std::ranges::any_of(signature[id].declarations, &Declaration::core);
  return fmt::format("op {} : {}-> {}{} .", signature[id].name, domain, signature[declaration.range].name,
                     extendsCore ? " [ditto]" : bracketed(attributesOf(signature, signature[id])));
}

std::string operatorDeclarations(const Signature& signature) {
  std::string text;
  for (const SymbolId id : signature.symbols()) {
    for (const Declaration& declaration : signature[id].declarations) {
      if (!declaration.core) text += "  " + toText(signature, id, declaration) + "\n";
    }
  }
  return text;
}

std::string equationalStatements(const Theory& theory, PrintStyle style) {
  std::string text;
  for (const auto& [statements, keyword] : {std::pair{&theory.memberships, "mb"}, {&theory.equations, "eq"}}) {
    for (const Statement& statement : *statements) {
      if (!statement.core) text += "  " + toText(theory.signature, statement, keyword, style) + "\n";
    }
  }
  return text;
}

std::string sortDeclarations(const Signature& signature) {
  std::vector<SortId> sorts = signature.sorts();
  std::erase_if(sorts, [&](SortId sort) { return signature.isKind(sort); });
  const auto less = [&](SortId lower, SortId upper) { return lower != upper && signature.leq(lower, upper); };
  std::string text;
  for (const SortId sort : sorts) text += signature[sort].core ? "" : "  sort " + signature[sort].name + " .\n";
  for (const SortId upper : sorts) {
    for (const SortId lower : sorts) {
      const auto between = [&](SortId middle) { return less(lower, middle) && less(middle, upper); };
      if (!less(lower, upper) || std::ranges::any_of(sorts, between)) continue;
      text += fmt::format("  subsort {} < {} .\n", signature[lower].name, signature[upper].name);
    }
  }
  return text;
}

std::string toText(const Signature& signature, const Sampling& sampling) {
  switch (sampling.mode) {
    case Sampling::Mode::Unsampled: return "";
    case Sampling::Mode::Deterministic: return "det";
    case Sampling::Mode::Maximal: return "max";
    case Sampling::Mode::Default: return "def " + toText(signature, sampling.step);
    case Sampling::Mode::MaximalDefault: break;
  }
  return "max def " + toText(signature, sampling.step);
}

}  // namespace rtmcc::ir
