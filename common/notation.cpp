#include "common/notation.h"

#include <algorithm>
#include <span>
#include <variant>

namespace rtmcc {
namespace {

using Handle = TermView::Handle;
using Form = Notation::Form;

bool isHole(std::string_view token) { return token == "_"; }

bool isBareMixfix(const Notation* notation) {
  return notation != nullptr && notation->form == Form::Mixfix && isBare(notation->tokens);
}

/// Prints with an explicit stack of what is left to write, so that depth costs no call stack.
class Printer {
 public:
  Printer(const TermView& view, PrintStyle style) : view_(view), style_(style) {}

  std::string run(Handle root) {
    std::string text;
    std::vector<Piece> pending{root};
    while (!pending.empty()) {
      const Piece piece = std::move(pending.back());
      pending.pop_back();
      if (const auto* words = std::get_if<std::string>(&piece)) {
        text += *words;
        continue;
      }
      pieces_.clear();
      expand(std::get<Handle>(piece));
      pending.insert(pending.end(), pieces_.rbegin(), pieces_.rend());
    }
    return text;
  }

 private:
  using Piece = std::variant<Handle, std::string>;

  void write(std::string text) { pieces_.emplace_back(std::move(text)); }

  void argument(Handle term, bool parenthesised) {
    if (parenthesised) write("(");
    pieces_.emplace_back(term);
    if (parenthesised) write(")");
  }

  /// An argument between tokens needs parentheses only if it could be cut at one of those tokens.
  void enclosed(Handle term, const std::vector<std::string>& around) {
    const Notation* inner = view_.notation(term);
    const auto clashes = [&](const std::string& token) {
      return !isHole(token) && (token == "," || std::ranges::find(around, token) != around.end());
    };
    argument(term, isBareMixfix(inner) && (style_ == PrintStyle::Explicit ||
                                           (!around.empty() && std::ranges::any_of(inner->tokens, clashes))));
  }

  void expand(Handle term) {
    const Notation* notation = view_.notation(term);
    if (notation == nullptr) return write(view_.leafText(term));
    const std::vector<Handle> arguments = view_.arguments(term);
    switch (notation->form) {
      case Form::Prefix: return prefix(*notation, arguments);
      case Form::Mixfix: return mixfix(*notation, arguments);
      case Form::Object: return object(*notation, arguments);
      case Form::Attributes: return write(fields(*notation, arguments, "") ? "" : "none");
      case Form::Absent: return write("absent");
    }
  }

  void prefix(const Notation& notation, const std::vector<Handle>& arguments) {
    std::string name;
    for (const std::string& token : notation.tokens) name += (name.empty() ? "" : " ") + token;
    if (style_ == PrintStyle::Explicit && !notation.qualifier.empty()) name = "(" + name + ")." + notation.qualifier;
    write(name);
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      write(index == 0 ? "(" : ", ");
      enclosed(arguments[index], {","});
    }
    if (!arguments.empty()) write(")");
  }

  bool fields(const Notation& notation, std::span<const Handle> values, std::string separator) {
    bool any = false;
    for (std::size_t index = 0; index < values.size(); ++index) {
      const Notation* inner = view_.notation(values[index]);
      if (inner != nullptr && inner->form == Form::Absent) continue;
      write(separator + notation.fields[index] + " : ");
      enclosed(values[index], {",", ":", ">"});
      separator = ", ";
      any = true;
    }
    return any;
  }

  void object(const Notation& notation, const std::vector<Handle>& arguments) {
    write("< ");
    enclosed(arguments[0], {":"});
    write(" : ");
    argument(arguments[1], false);
    write(" |");
    fields(notation, std::span(arguments).subspan(2), " ");
    write(" >");
  }

  void mixfix(const Notation& notation, const std::vector<Handle>& arguments) {
    std::vector<std::string> tokens = notation.tokens;
    if (arguments.size() > notation.gather.size()) tokens = repeated(notation, arguments.size());
    std::size_t next = 0;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      if (at > 0 && needsSpace(tokens, at)) write(" ");
      if (!isHole(tokens[at])) {
        write(tokens[at]);
        continue;
      }
      const Handle term = arguments[next];
      const int limit = notation.gather[std::min(next++, notation.gather.size() - 1)];
      const Notation* inner = view_.notation(term);
      const bool exposed = isExposed(tokens, at);
      if ((inner != nullptr && inner->precedence > limit) ||
          (exposed && isBareMixfix(inner) && inner->precedence >= notation.precedence)) {
        argument(term, true);
      } else {
        enclosed(term, exposed || notation.gather.size() == 1 ? std::vector<std::string>{} : notation.tokens);
      }
    }
  }

  /// The tokens of an associative operator nested to the right over `count` arguments.
  static std::vector<std::string> repeated(const Notation& notation, std::size_t count) {
    const auto last = std::ranges::find_if(notation.tokens.rbegin(), notation.tokens.rend(), isHole).base();
    std::vector<std::string> tokens;
    for (std::size_t nest = 1; nest < count; ++nest) tokens.insert(tokens.end(), notation.tokens.begin(), last - 1);
    tokens.emplace_back("_");
    for (std::size_t nest = 1; nest < count; ++nest) tokens.insert(tokens.end(), last, notation.tokens.end());
    return tokens;
  }

  static bool needsSpace(const std::vector<std::string>& tokens, std::size_t at) {
    const std::string& before = tokens[at - 1];
    const std::string& after = tokens[at];
    if (before == "(" || before == "[" || before == "{") return false;
    return after != ")" && after != "]" && after != "}" && after != "," && (after != "(" || isHole(before));
  }

  const TermView& view_;
  PrintStyle style_;
  std::vector<Piece> pieces_;
};

}  // namespace

bool isPunctuation(std::string_view token) {
  return token.size() == 1 && std::string_view("()[]{},").find(token[0]) != std::string_view::npos;
}

std::vector<std::string> splitOperatorName(std::string_view name) {
  std::vector<std::string> tokens;
  bool open = false;
  for (const char c : name) {
    const std::string single(1, c);
    const bool alone = c == '_' || isPunctuation(single);
    if (alone || (!open && c != '`')) tokens.emplace_back();
    if (c != '`') tokens.back() += c;
    open = !alone && c != '`';
  }
  return tokens;
}

std::string joinOperatorName(const std::vector<std::string>& tokens) {
  std::string name;
  bool afterWord = false;
  for (const std::string& token : tokens) {
    const bool word = !isHole(token) && !isPunctuation(token);
    if (isPunctuation(token) || (word && afterWord)) name += '`';
    name += token;
    afterWord = word;
  }
  return name;
}

std::string printTerm(const TermView& view, TermView::Handle term, PrintStyle style) {
  return Printer(view, style).run(term);
}

bool isExposed(const std::vector<std::string>& tokens, std::size_t at) {
  return at == 0 || at + 1 == tokens.size() || isHole(tokens[at - 1]) || isHole(tokens[at + 1]);
}

bool isBare(const std::vector<std::string>& tokens) { return isHole(tokens.front()) || isHole(tokens.back()); }

}  // namespace rtmcc
