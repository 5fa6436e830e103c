#include "runtime/terms/rewriting.h"

#include <algorithm>

#include "runtime/store/hash.h"
#include "runtime/terms/collections.h"

namespace rtmcc::rt {
namespace {

const ArgumentInfo& argumentInfo(const Algebra& algebra, Value term, std::size_t index) {
  const std::vector<ArgumentInfo>& arguments = algebra[symbolOf(term)].info->arguments;
  return arguments[std::min(index, arguments.size() - 1)];
}

Value& inertEntry(Context& context, Value term) { return context.inert[mix(term) >> (64 - Context::inertBits)]; }

/// Puts the results from an argument back into their parent. Time passes for the whole system or not at all.
void embed(Context& context, Value parent, std::size_t index, std::size_t first) {
  const auto ticks = std::ranges::remove_if(context.emitted.begin() + static_cast<std::ptrdiff_t>(first),
                                            context.emitted.end(), &Emitted::duration);
  context.emitted.erase(ticks.begin(), ticks.end());
  const Values arguments = context.algebra.arguments(parent);
  Value* const changed = scratch(context, arguments.size());
  std::ranges::copy(arguments, changed);
  for (std::size_t result = first; result < context.emitted.size(); ++result) {
    changed[index] = context.emitted[result].term;
    context.emitted[result].term = applyOperator(context, symbolOf(parent), {changed, arguments.size()});
  }
}

/// Rebuilds a term from the leaves up. `enter` says whether to go into an argument, and `build` makes each new node.
template <class Enter, class Build>
Value rebuild(Context& context, Value root, const Enter& enter, const Build& build) {
  const std::size_t base = context.visits.size();
  const auto open = [&](Value term) {
    const Values arguments = isLiteral(term) ? Values{} : context.algebra.arguments(term);
    const std::uint64_t copy = context.allocate(arguments.size());
    std::ranges::copy(arguments, context.heap + copy);
    context.visits.push_back({term, 0, copy});
  };
  open(root);
  while (true) {
    const Context::Visit visit = context.visits.back();
    const std::size_t count = isLiteral(visit.term) ? 0 : context.algebra.arguments(visit.term).size();
    if (visit.next < count) {
      ++context.visits.back().next;
      if (enter(visit.term, visit.next)) open(context.heap[visit.mark + visit.next]);
      continue;
    }
    context.visits.pop_back();
    const Value result =
        isLiteral(visit.term) ? visit.term : build(visit.term, Values{context.heap + visit.mark, count});
    if (context.visits.size() == base) return result;
    context.heap[context.visits.back().mark + context.visits.back().next - 1] = result;
  }
}

Value buildUnevaluated(Context& context, std::uint32_t symbol, Values arguments) {
  const Algebra::Operator& one = context.algebra[symbol];
  if (one.arity == Algebra::variadic) {
    const Value joined = join(context, symbol, arguments);
    return joined == nothing ? one.identity : joined;
  }
  std::vector<std::uint32_t> sorts;
  sorts.reserve(arguments.size());
  for (const Value argument : arguments) sorts.push_back(context.sortOf(argument));
  const std::uint32_t sort = context.algebra.leastSort(symbol, sorts);
  // A term has one sort however it is built, or equal terms would have different words.
  const bool swapped = one.info->commutative && context.compare(arguments[0], arguments[1]) > 0;
  const Value term = swapped ? context.make(symbol, sort, std::array{arguments[1], arguments[0]})
                             : context.make(symbol, sort, arguments);
  return one.refine != nullptr ? context.call(one.refine, {term}) : term;
}

}  // namespace

void rewriteEverywhere(Context& context, Value term) {
  const std::size_t base = context.visits.size();
  std::uint32_t place = 0;
  const auto open = [&](Value part) {
    const std::size_t first = context.emitted.size();
    if (const Function rewrite = context.algebra[symbolOf(part)].rewrite) context.call(rewrite, {part});
    for (std::size_t index = first; index < context.emitted.size(); ++index) context.emitted[index].place = place;
    ++place;
    context.visits.push_back({part, 0, first});
  };
  open(term);
  while (true) {
    const Context::Visit visit = context.visits.back();
    const Values arguments =
        context.algebra[symbolOf(visit.term)].rewritable ? context.algebra.arguments(visit.term) : Values{};
    std::size_t next = visit.next;
    while (next < arguments.size() && (!argumentInfo(context.algebra, visit.term, next).rewritable ||
                                       inertEntry(context, arguments[next]) == arguments[next]))
      ++next;
    if (next < arguments.size()) {
      context.visits.back().next = next + 1;
      open(arguments[next]);
      continue;
    }
    context.visits.pop_back();
    if (context.visits.size() == base) return;
    if (context.emitted.size() > visit.mark) {
      embed(context, context.visits.back().term, context.visits.back().next - 1, visit.mark);
    } else if (!isTransient(visit.term)) {
      inertEntry(context, visit.term) = visit.term;
    }
  }
}

Value evaluate(Context& context, Value term) {
  return rebuild(
      context, term,
      [&](Value parent, std::size_t index) { return argumentInfo(context.algebra, parent, index).eager; },
      [&](Value original, Values arguments) { return applyOperator(context, symbolOf(original), arguments); });
}

Value mapArguments(Context& context, Value term,
                   const std::function<Value(std::uint32_t, std::size_t, Value)>& replace) {
  return rebuild(
      context, term, [](Value, std::size_t) { return true; },
      [&](Value original, Values arguments) {
        const std::uint32_t symbol = symbolOf(original);
        Value* const replaced = scratch(context, arguments.size());
        for (std::size_t index = 0; index < arguments.size(); ++index) {
          replaced[index] =
              replace(symbol, std::min(index, context.algebra[symbol].info->arguments.size() - 1), arguments[index]);
        }
        const Values changed{replaced, arguments.size()};
        return std::ranges::equal(changed, context.algebra.arguments(original))
                   ? original
                   : applyOperator(context, symbol, changed);
      });
}

extern "C" {

Value rtmcc_evaluate(Frame* frame, Value term) { return evaluate(static_cast<Context&>(*frame), term); }

Value rtmcc_quote(Frame* frame, Value pattern, const Value* variables) {
  auto& context = static_cast<Context&>(*frame);
  return rebuild(
      context, pattern, [](Value, std::size_t) { return true; },
      [&](Value original, Values arguments) {
        return hasTop(original, Variable) ? variables[original >> addressShift]
                                          : buildUnevaluated(context, symbolOf(original), arguments);
      });
}

void rtmcc_emit(Frame* frame, std::uint64_t rule, Value result, Value duration) {
  static_cast<Context&>(*frame).emitted.push_back({result, duration, static_cast<std::uint32_t>(rule), 0});
}

std::uint64_t rtmcc_reach(Frame* frame, Value start) {
  auto& context = static_cast<Context&>(*frame);
  const Value interned = context.intern(start);
  context.reaches.push_back({{interned}, {interned}, 0, 0});
  return context.reaches.size() - 1;
}

Value rtmcc_reach_next(Frame* frame, std::uint64_t enumeration) {
  auto& context = static_cast<Context&>(*frame);
  Context::Reach& reach = context.reaches[enumeration];
  while (reach.reported == reach.queue.size() && reach.expanded < reach.queue.size()) {
    context.algebra.watchdog.check();
    const std::size_t first = context.emitted.size();
    rewriteEverywhere(context, reach.queue[reach.expanded++]);
    for (std::size_t index = first; index < context.emitted.size(); ++index) {
      const Value target = context.intern(context.emitted[index].term);
      if (reach.seen.insert(target).second) reach.queue.push_back(target);
    }
    context.emitted.resize(first);
  }
  return reach.reported < reach.queue.size() ? reach.queue[reach.reported++] : nothing;
}
}

}  // namespace rtmcc::rt
