#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/search/trace_details.h"
#include "runtime/terms/text.h"

namespace rtmcc::rt {
namespace {

using Leaves = std::map<std::string, Value>;

/// Cuts a state into values with names that last from step to step.
class Cutter {
 public:
  Cutter(const Algebra& algebra, Value state) : algebra_(algebra) { cut("state", state, 0); }

  Leaves leaves;

 private:
  /// Below this many constructors, a term counts as data.
  static constexpr unsigned deepest = 3;

  [[nodiscard]] const SymbolInfo* infoOf(Value term) const { return algebra_[symbolOf(term)].info; }
  [[nodiscard]] Values elementsOf(const Value& term) const {
    return algebra_.isMultiset(term) ? algebra_.arguments(term) : Values(&term, 1);
  }
  [[nodiscard]] bool carriesMessage(Value term) const {
    const auto isMessage = [&](Value part) { return partOf(algebra_, part) == Part::Message; };
    return isMessage(term) || (!isLiteral(term) && std::ranges::any_of(algebra_.arguments(term), isMessage));
  }

  std::string unique(const std::string& name) {
    const unsigned uses = ++uses_[name];
    return uses == 1 ? name : fmt::format("{} #{}", name, uses);
  }

  void cut(const std::string& path, Value term, unsigned depth) {
    if (isObject(algebra_, term) || algebra_.isMultiset(term)) {
      for (const Value element : elementsOf(term)) cutElement(element);
    } else if (isLiteral(term) || infoOf(term)->associative || algebra_.arguments(term).empty() || depth == deepest) {
      leaves[unique(path)] = term;
    } else {
      const Values parts = algebra_.arguments(term);
      for (std::size_t index = 0; index < parts.size(); ++index)
        cut(parts.size() == 1 ? path : fmt::format("{}.{}", path, index + 1), parts[index], depth + 1);
    }
  }

  /// An element such as `job(3, running, 10)` is taken to be named by its first argument.
  void cutElement(Value element) {
    if (isObject(algebra_, element)) return cutObject("", element);
    if (carriesMessage(element)) return;
    const Values parts = isLiteral(element) ? Values{} : algebra_.arguments(element);
    if (parts.size() < 2) {
      leaves[unique(parts.empty() ? "element" : infoOf(element)->name)] = parts.empty() ? element : parts[0];
      return;
    }
    const std::string name = unique(fmt::format("{}({})", infoOf(element)->name, toText(algebra_, parts[0])));
    for (std::size_t index = 1; index < parts.size(); ++index)
      leaves[fmt::format("{}.{}", name, index + 1)] = parts[index];
  }

  void cutObject(const std::string& path, Value object) {
    const Values parts = algebra_.arguments(object);
    const std::string name = unique(path + toText(algebra_, parts[0])) + ".";
    if (partOf(algebra_, object) == Part::Object) {
      for (std::size_t index = 2; index < parts.size(); ++index)
        cutAttribute(name + infoOf(object)->notation.fields[index - 2], parts[index]);
      return;
    }
    for (const Value attribute : elementsOf(parts[2])) {
      if (isLiteral(attribute) || algebra_.arguments(attribute).size() != 1) continue;
      cutAttribute(name + infoOf(attribute)->notation.tokens.front(), algebra_.arguments(attribute)[0]);
    }
  }

  void cutAttribute(const std::string& name, Value value) {
    bool nests = false;
    for (const Value element : elementsOf(value)) {
      if (!isObject(algebra_, element)) continue;
      nests = true;
      cutObject(name + " / ", element);
    }
    if (!nests && (isLiteral(value) || infoOf(value)->notation.form != Notation::Form::Absent)) leaves[name] = value;
  }

  const Algebra& algebra_;
  std::map<std::string, unsigned> uses_;
};

}  // namespace

void addSamples(const Session& session, std::span<const Station> stations, std::vector<TraceStep>& steps) {
  // Names that come and go would otherwise grow with the trace.
  constexpr std::size_t mostNames = 1000;
  std::set<std::string> names;
  std::set<std::string> clocks;
  Leaves before;
  for (std::size_t index = 0; index < stations.size(); ++index) {
    session.watchdog.check();
    const Station& station = stations[index];
    std::vector<Sample>& samples = steps[index].samples;
    const Valuation flipped = index == 0 ? ~Valuation{0} : station.valuation ^ stations[index - 1].valuation;
    for (std::size_t atom = 0; atom < session.query.atoms.size(); ++atom) {
      const char* truth = (station.valuation >> atom & 1) != 0 ? "true" : "false";
      if ((flipped >> atom & 1) != 0)
        samples.push_back({Sample::Kind::Proposition, session.query.atoms[atom].text, truth, ""});
    }
    Leaves now = Cutter(session.algebra, station.state).leaves;
    for (const auto& [name, value] : now) {
      const auto old = before.find(name);
      if (names.size() < mostNames) names.insert(name);
      if ((old != before.end() && old->second == value) || !names.contains(name)) continue;
      samples.push_back({Sample::Kind::Variable, name, toText(session.algebra, value), ""});
      if (old != before.end() && station.arrival.duration != nothing && isNumber(value) && isNumber(old->second))
        clocks.insert(name);
    }
    for (const auto& [name, value] : before) {
      if (!now.contains(name) && names.contains(name)) samples.push_back({Sample::Kind::Variable, name, "", ""});
    }
    before = std::move(now);
  }
  // A clock is a number that some tick changed.
  for (TraceStep& step : steps) {
    for (Sample& sample : step.samples) {
      if (sample.kind == Sample::Kind::Variable && clocks.contains(sample.name)) sample.kind = Sample::Kind::Clock;
    }
  }
}

}  // namespace rtmcc::rt
