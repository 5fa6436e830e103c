#include "runtime/terms/changes.h"

#include <algorithm>

#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

class Differ {
 public:
  explicit Differ(const Algebra& algebra) : algebra_(algebra) {}

  std::vector<std::string> run(Value before, Value after) {
    pending_.push_back({"", before, after});
    while (!pending_.empty()) {
      const Pair pair = pending_.back();
      pending_.pop_back();
      const std::size_t mark = pending_.size();
      if (pair.before != pair.after) compare(pair);
      std::reverse(pending_.begin() + static_cast<std::ptrdiff_t>(mark), pending_.end());
    }
    return lines_;
  }

 private:
  struct Pair {
    std::string path;
    Value before = nothing;
    Value after = nothing;
  };

  [[nodiscard]] const SymbolInfo* infoOf(Value term) const { return algebra_[symbolOf(term)].info; }
  [[nodiscard]] bool isObject(Value term) const {
    return !isLiteral(term) && infoOf(term)->notation.form == Notation::Form::Object;
  }
  /// It looks at no more of the term than that.
  [[nodiscard]] bool hasMorePartsThan(Value term, std::size_t most) const {
    std::vector<Value> parts{term};
    for (std::size_t at = 0; at < parts.size() && parts.size() <= most; ++at) {
      if (!isLiteral(parts[at])) std::ranges::copy(algebra_.arguments(parts[at]), std::back_inserter(parts));
    }
    return parts.size() > most;
  }
  [[nodiscard]] bool areNamesakes(Value left, Value right) const {
    return isObject(left) && symbolOf(left) == symbolOf(right) &&
           algebra_.arguments(left)[0] == algebra_.arguments(right)[0];
  }

  void write(const std::string& path, const std::string& text) {
    lines_.push_back(path.empty() ? text : path + ": " + text);
  }

  void compare(const Pair& pair) {
    constexpr std::size_t shortEnough = 40;
    if (areNamesakes(pair.before, pair.after)) return compareObjects(pair);
    if (algebra_.isMultiset(pair.before) || algebra_.isMultiset(pair.after)) return compareMultisets(pair);
    const Values before = algebra_.arguments(pair.before);
    const Values after = algebra_.arguments(pair.after);
    const bool alike = !isLiteral(pair.before) && symbolOf(pair.before) == symbolOf(pair.after) &&
                       before.size() == after.size() && !isObject(pair.before);
    // A small term reads best whole; a large one is entered where that hides something.
    const bool wraps = alike && before.size() == 1 && pair.path.empty() &&
                       infoOf(pair.before)->notation.form == Notation::Form::Mixfix;
    const auto large = [&] {
      return std::ranges::any_of(before, [&](Value part) { return isObject(part); }) ||
             hasMorePartsThan(pair.after, shortEnough) || toText(algebra_, pair.after).size() > shortEnough;
    };
    if (!wraps && !(alike && large()))
      return write(pair.path, toText(algebra_, pair.before) + " -> " + toText(algebra_, pair.after));
    for (std::size_t index = 0; index < before.size(); ++index)
      pending_.push_back({pair.path, before[index], after[index]});
  }

  void compareObjects(const Pair& pair) {
    const Values before = algebra_.arguments(pair.before);
    const Values after = algebra_.arguments(pair.after);
    const std::string name = (pair.path.empty() ? "" : pair.path + " / ") + toText(algebra_, before[0]);
    for (std::size_t index = 1; index < before.size(); ++index) {
      pending_.push_back({name + "." + (index == 1 ? "class" : infoOf(pair.before)->notation.fields[index - 2]),
                          before[index], after[index]});
    }
  }

  [[nodiscard]] std::vector<Value> elements(std::uint32_t symbol, Value term) const {
    if (!hasTop(term, symbol)) return term == algebra_[symbol].identity ? std::vector<Value>{} : std::vector{term};
    const Values parts = algebra_.arguments(term);
    return {parts.begin(), parts.end()};
  }

  void compareMultisets(const Pair& pair) {
    const std::uint32_t symbol = symbolOf(algebra_.isMultiset(pair.before) ? pair.before : pair.after);
    std::vector<Value> removed = elements(symbol, pair.before);
    std::vector<Value> added = elements(symbol, pair.after);
    for (const bool exact : {true, false}) {
      std::erase_if(removed, [&](Value old) {
        const auto partner =
            std::ranges::find_if(added, [&](Value one) { return exact ? one == old : areNamesakes(old, one); });
        if (partner == added.end()) return false;
        pending_.push_back({pair.path, old, *partner});
        added.erase(partner);
        return true;
      });
    }
    for (const Value element : removed) write(pair.path, "- " + toText(algebra_, element));
    for (const Value element : added) write(pair.path, "+ " + toText(algebra_, element));
  }

  const Algebra& algebra_;
  std::vector<Pair> pending_;
  std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> describeChanges(const Algebra& algebra, Value before, Value after) {
  return Differ(algebra).run(before, after);
}

}  // namespace rtmcc::rt
