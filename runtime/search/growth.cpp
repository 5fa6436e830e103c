#include "runtime/search/growth.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

/// Distinct terms, oldest first.
class Distinct {
 public:
  void add(Value term) {
    if (term != nothing && seen_.insert(term).second) terms.push_back(term);
  }

  std::vector<Value> terms;

 private:
  std::set<Value> seen_;
};

/// Follows the variety in some terms down to the place that it comes from.
class Tracker {
 public:
  explicit Tracker(const Algebra& algebra) : algebra_(algebra) {}

  /// Begins at the place of a variable of the state's skeleton. Returns whether the frame has it.
  bool locate(Value frame, Value variable) {
    for (std::size_t index = 0; index < algebra_.arguments(frame).size(); ++index) {
      const Value part = algebra_.arguments(frame)[index];
      if (part == variable) name(frame, index);
      if (part == variable || locate(part, variable)) return true;
    }
    return false;
  }

  std::string run(std::vector<Value> terms) {
    constexpr int deepest = 12;
    for (int depth = 0; depth < deepest; ++depth) {
      const std::uint32_t symbol = commonestSymbol(terms);
      std::erase_if(terms, [&](Value term) { return symbolOf(term) != symbol; });
      const SymbolInfo* info = algebra_[symbol].info;
      if (info == nullptr || info->arguments.empty()) break;
      // An operator below itself is a list or a counter of the user's own.
      if (!passed_.insert(symbol).second && info->notation.form != Notation::Form::Object && !info->associative) break;
      if (info->associative && grows(terms)) return lengthText(terms.back());
      terms = info->associative ? elementsOf(terms) : enter(*info, terms);
    }
    return fmt::format("{} keeps taking new values, lately {}", place_, shown(terms.back()));
  }

 private:
  static std::uint32_t commonestSymbol(std::span<const Value> terms) {
    std::map<std::uint32_t, std::size_t> counts;
    for (const Value term : terms) ++counts[symbolOf(term)];
    return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
  }

  [[nodiscard]] std::string shown(Value term) const {
    constexpr std::size_t longest = 60;
    return "`" + shortText(algebra_, term, longest) + "`";
  }

  [[nodiscard]] bool grows(std::span<const Value> collections) const {
    return algebra_.arguments(collections.back()).size() > 2 * algebra_.arguments(collections.front()).size();
  }

  [[nodiscard]] std::string lengthText(Value collection) const {
    const Values elements = algebra_.arguments(collection);
    const std::uint32_t symbol = commonestSymbol(elements);
    return fmt::format("{} keeps gaining elements such as {}", place_,
                       shown(*std::ranges::find(elements, symbol, symbolOf)));
  }

  [[nodiscard]] std::vector<Value> elementsOf(std::span<const Value> collections) const {
    Distinct elements;
    for (const Value collection : collections) {
      for (const Value element : algebra_.arguments(collection)) elements.add(element);
    }
    return elements.terms;
  }

  /// The values of the argument that has the most.
  std::vector<Value> enter(const SymbolInfo& info, std::span<const Value> terms) {
    std::vector<Distinct> columns(info.arguments.size());
    for (const Value term : terms) {
      for (std::size_t index = 0; index < columns.size(); ++index) columns[index].add(algebra_.arguments(term)[index]);
    }
    const auto column = std::ranges::max_element(columns, {}, [](const Distinct& one) { return one.terms.size(); });
    name(terms.back(), static_cast<std::size_t>(column - columns.begin()));
    return column->terms;
  }

  /// An attribute says more than a place inside its value would.
  void name(Value term, std::size_t index) {
    const SymbolInfo& info = *algebra_[symbolOf(term)].info;
    if (info.notation.form == Notation::Form::Object) {
      const Value object = algebra_.arguments(term)[0];
      place_ = index < 2 ? "the name of an object"
                         : fmt::format("the attribute `{}` of {}", info.notation.fields[index - 2],
                                       hasTop(object, Variable) ? "the object" : shown(object));
      inObject_ = true;
    } else if (!inObject_ && info.part != Part::System) {
      place_ = fmt::format("argument {} of `{}`", index + 1, info.name);
    }
  }

  const Algebra& algebra_;
  std::string place_ = "the state";
  bool inObject_ = false;
  std::set<std::uint32_t> passed_;
};

}  // namespace

std::string describeGrowth(const Session& session, const StateKeys& keys, std::span<const std::uint64_t> earlier) {
  constexpr std::uint64_t fewValues = 64;
  constexpr std::uint64_t sampleSize = 512;
  if (earlier.empty()) return "";
  const auto gain = [&](std::size_t slot) {
    const std::uint64_t now = keys.valueCount(slot);
    return now >= fewValues && now >= earlier[slot] / 2 * 3 ? now - earlier[slot] : 0;
  };
  std::size_t slot = WholeSlot;
  for (std::size_t other = FirstModelSlot; other < keys.slots(); ++other)
    slot = gain(other) > gain(slot) ? other : slot;
  const bool bounded = !session.query.timeBound.empty();
  std::string what;
  if (gain(slot) > 0) {
    Distinct sample;
    for (std::uint64_t index = 1; index <= sampleSize; ++index)
      sample.add(keys.value(slot, static_cast<Code>((keys.valueCount(slot) - 1) * index / sampleSize)));
    Tracker tracker(session.algebra);
    if (slot != WholeSlot && session.query.collection == 0)
      tracker.locate(session.algebra.constant(session.query.skeleton), makeValue(Variable, 0, slot - FirstModelSlot));
    what = tracker.run(sample.terms);
  } else if (gain(TimeSlot) > 0 && !bounded) {
    what = "the elapsed time, which this command keeps in its states, keeps growing";
  } else {
    return "";
  }
  if (session.query.zero == 0) return what + ", so the space may be infinite";
  if (bounded) return what + "; try a smaller time bound";
  return what + (session.query.goal != 0 ? "; try a time bound, `in time <= T`"
                                         : "; try a time bound, `time <= T .` or --time-bound T");
}

}  // namespace rtmcc::rt
