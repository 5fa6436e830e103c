#include <fmt/core.h>

#include "ir/passes/passes.h"
#include "ir/vocabulary.h"

namespace rtmcc::ir {

void boundTime(Unit& unit) {
  Signature& signature = unit.theory.signature;
  const Vocabulary words(signature);
  for (Query& query : unit.queries) {
    if (!words.isTimed() || unit.sampling.mode == Sampling::Mode::Unsampled) continue;
    const SortId kind = signature.kindOf(words.timeSort());
    const Term now = makeVariable("T", kind);
    const Term other = makeVariable("R", kind);
    const auto define = [&](const char* name, std::vector<Term> parameters, const Term& body) {
      const SymbolId id = signature.addFunction(fmt::format("#{}-{}", name, query.order + 1),
                                                std::vector(parameters.size(), kind), signature.kindOf(body));
      unit.theory.equations.push_back(makeStatement(signature.apply(id, std::move(parameters)), body));
      return id;
    };
    Query::Clock clock;
    clock.start = words.zero();
    clock.advance = define("advance", {now, other}, words.onTimes("_plus_", now, other));
    clock.precedes = define("precedes", {now, other}, words.onTimes("_lt_", now, other));
    if (const auto& bound = query.earliest) {
      clock.reached = define("reached", {now}, words.onTimes(bound->strict ? "_lt_" : "_le_", bound->time, now));
    }
    if (const auto& bound = query.latest) {
      clock.within = define("within", {now}, words.onTimes(bound->strict ? "_lt_" : "_le_", now, bound->time));
    }
    query.clock = clock;
  }
}

}  // namespace rtmcc::ir
