#include "codegen/queries.h"

#include <fmt/core.h>

#include "codegen/rules.h"
#include "runtime/interface/abi.h"

namespace rtmcc::codegen {
namespace {

Word holdsIn(Emitter& out, const ir::Formula& formula, Word valuation) {
  if (formula->modality == Modality::Atom || formula->modality == Modality::NotAtom) {
    Word bit = out.CreateAnd(valuation, std::uint64_t{1} << formula->atom);
    return formula->modality == Modality::Atom ? out.CreateIsNotNull(bit) : out.CreateIsNull(bit);
  }
  const bool all = formula->modality == Modality::True || formula->modality == Modality::And;
  Word result = out.getInt1(all);
  for (const ir::Formula& operand : formula->operands) {
    result =
        out.CreateBinOp(all ? llvm::Instruction::And : llvm::Instruction::Or, holdsIn(out, operand, valuation), result);
  }
  return result;
}

void writeObserver(Emitter& out, const ir::ClockObserver& observer) {
  Word location = out.parameters[0];
  for (const ir::ClockObserver::Edge& edge : observer.edges) {
    out.when(
        out.CreateAnd(out.CreateICmpEQ(location, out.word(edge.from)), holdsIn(out, edge.guard, out.parameters[2])),
        [&] {
          Word enabled = out.getTrue();
          if (edge.bound) {
            Word order = out.callRuntime("rtmcc_compare",
                                         {out.parameters[1], out.constant(out.catalogue.constant(edge.bound->value))});
            enabled =
                out.CreateXor(out.CreateICmpSLT(order, out.word(edge.bound->open ? 0 : 1)), out.getInt1(edge.beyond));
          }
          const rt::Value result =
              edge.to == ir::ClockObserver::violation ? rt::observerViolation : rt::observerEdge(edge.to, edge.reset);
          out.when(enabled, [&] { out.CreateRet(out.word(result)); });
        });
  }
  out.CreateRet(out.CreateMul(location, out.word(rt::observerEdge(1, false))));
}

void exportQuery(Functions& functions, const ir::Query& query, rt::QueryInfo& info) {
  const auto applyOf = [&](std::optional<ir::SymbolId> id) {
    return id ? functions.catalogue.info.symbols[ir::indexOf(*id)].apply : 0;
  };
  if (const auto& clock = query.clock) {
    info.advance = applyOf(clock->advance);
    info.precedes = applyOf(clock->precedes);
    info.reached = applyOf(clock->reached);
    info.within = applyOf(clock->within);
  }
  for (const ir::Atom& atom : query.atoms) {
    info.atoms.push_back({atom.text, applyOf(atom.function), atom.footprint.has_value(), {}});
    if (atom.footprint)
      info.atoms.back().footprint =
          exportFilters(functions, fmt::format("atom.{}.{}", query.order, info.atoms.size()), *atom.footprint);
  }
  if (query.goalRule) {
    info.goal = functions.exported(
        fmt::format("goal.{}", query.order), query.goalRule->left->arguments.size(),
        [&goal = *query.goalRule](Emitter& out) { writeTupleRule(out, goal.left->arguments, goal, goal.right, 0); });
  }
  for (std::size_t index = 0; index < query.triggers.size(); ++index) {
    info.triggers[index].test = functions.exported(
        fmt::format("trigger.{}.{}", query.order, index), 1, [&trigger = query.triggers[index]](Emitter& out) {
          out.CreateRet(out.CreateZExt(holdsIn(out, trigger, out.parameters[0]), out.getInt64Ty()));
        });
  }
  if (const auto* observer = std::get_if<ir::ClockObserver>(&query.observer)) {
    info.clockObserver.step = functions.exported(fmt::format("observer.{}", query.order), 3,
                                                 [observer](Emitter& out) { writeObserver(out, *observer); });
  }
}

}  // namespace

void exportQueries(Functions& functions) {
  Catalogue& catalogue = functions.catalogue;
  for (std::size_t index = 0; index < catalogue.unit.queries.size(); ++index)
    exportQuery(functions, catalogue.unit.queries[index], catalogue.info.queries[index]);
}

}  // namespace rtmcc::codegen
