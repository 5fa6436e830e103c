#include <fmt/core.h>

#include <algorithm>

#include "runtime/observer/tableau.h"
#include "runtime/report/wording.h"
#include "runtime/terms/numbers.h"

namespace rtmcc::rt {

namespace {

/// The oldest obligation of a formula in a state, which may be `nothing`.
std::optional<Obligation> oldest(const Context& context, Value state, std::uint32_t formula) {
  for (const Obligation& one : state == nothing ? Obligations{} : Windows::unpack(context.algebra, state)) {
    if (one.formula == formula) return one;
  }
  return std::nullopt;
}

/// The position at which an obligation that is open after position `at` was opened.
std::size_t opening(Context& context, const std::vector<Position>& path, const Obligation& open, std::size_t at) {
  const Value now = path[at].time;
  const auto reaches = [&](Value time) {
    return open.age == Obligation::ageless || context.compare(addNumbers(context, time, open.age), now) >= 0;
  };
  while (at > 0 && oldest(context, path[at - 1].after, open.formula) && reaches(path[at - 1].time)) --at;
  return at;
}

}  // namespace

// The tableau pursues the negation, so each obligation that it discharges is a demand of the user's that failed.
std::vector<Finding> Tableau::explain(Context& context, const std::vector<Position>& path,
                                      std::optional<std::size_t> loop) {
  std::vector<Finding> findings;
  for (auto index = static_cast<std::uint32_t>(formulas_.size() - 1); index-- > 0;) {
    const FormulaInfo& formula = formulas_[index];
    if (formula.modality < Modality::Next || formula.modality >= Modality::Once) continue;
    // The last stretch in which it was open.
    std::size_t end = path.size();
    std::optional<Obligation> open;
    while (end > 0 && !(open = oldest(context, path[end - 1].after, index))) --end;
    if (!open) continue;
    const std::size_t opened = formula.modality == Modality::Next ? end - 1 : opening(context, path, *open, end - 1);
    const auto add = [&](Breach::Kind kind, const std::string& failed) {
      findings.push_back(
          {breachSentence(kind, formula.demand, path[opened].name, failed) + ".", formula.demand, kind, opened, end,
           formula.upper.kind == BoundKind::Finite ? context.algebra.constant(formula.upper.value) : nothing});
    };
    if (end == path.size()) {
      if (loop && formula.modality == Modality::Release) add(Breach::Kind::NeverMet, "");
      if (loop && formula.modality == Modality::Until) add(Breach::Kind::Broken, "every turn of the loop");
      continue;
    }
    // The outermost `[]` only hands over to what is inside it, if that takes any steps to fail.
    const bool outermost = formula.modality == Modality::Until && index == formulas_.back().operands[0];
    if (outermost && (loop || end + 1 < path.size()) && formula.startsAtZero &&
        formula.upper.kind == BoundKind::Infinite)
      continue;
    const bool expired = formula.modality == Modality::Release && !oldest(context, path[end].before, index);
    add(expired ? Breach::Kind::RanOut : Breach::Kind::Broken, path[end].name);
  }
  std::ranges::stable_sort(findings, {}, &Finding::failed);
  if (findings.size() > mostBreaches) findings.erase(findings.begin(), findings.end() - mostBreaches);
  for (Finding& finding : findings) finding.failed = std::min(finding.failed, path.size() - 1);
  const std::string& whole = formulas_[formulas_.back().operands[0]].demand;
  if (findings.empty()) findings.push_back({fmt::format("`{}` is false at {}.", whole, path.front().name), whole});
  return findings;
}

}  // namespace rtmcc::rt
