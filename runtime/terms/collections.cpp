#include "runtime/terms/collections.h"

#include <algorithm>
#include <bit>

#include "runtime/store/hash.h"
#include "runtime/terms/numbers.h"

namespace rtmcc::rt {
namespace {

/// Makes a term of the `count` elements that lie after the word at `address`.
Value finish(Context& context, std::uint32_t symbol, std::uint64_t address, std::size_t count) {
  Value* const words = context.heap + address;
  if (count < 2) return count == 0 ? nothing : words[1];
  const Algebra::Operator& one = context.algebra[symbol];
  const std::uint32_t sortCount = context.algebra.unit.sortCount;
  words[0] = fromInteger(static_cast<std::int64_t>(count));
  std::uint32_t sort = context.sortOf(words[1]);
  for (std::size_t index = 2; index <= count; ++index)
    sort = one.sorts[sort * sortCount + context.sortOf(words[index])];
  const Value term = makeValue(symbol, sort, address) | transientBit;
  return one.refine != nullptr ? context.call(one.refine, {term}) : term;
}

void order(Context& context, std::span<Value> elements) {
  constexpr std::size_t fewElements = 12;
  const auto less = [&](Value left, Value right) { return context.compare(left, right) < 0; };
  if (elements.size() > fewElements) {
    const auto middle = std::is_sorted_until(elements.begin(), elements.end(), less);
    std::sort(middle, elements.end(), less);
    std::inplace_merge(elements.begin(), middle, elements.end(), less);
    return;
  }
  for (std::size_t next = 1; next < elements.size(); ++next) {
    for (std::size_t at = next; at > 0 && less(elements[at], elements[at - 1]); --at)
      std::swap(elements[at], elements[at - 1]);
  }
}

/// Literals come first in a multiset, so those of an associative primitive are combined from the front.
Value combineLiterals(Context& context, std::uint32_t symbol, Value term) {
  while (hasTop(term, symbol)) {
    const Values elements = context.algebra.arguments(term);
    const Value combined = applyPrimitive(context, context.algebra[symbol].info->primitive, elements.first(2));
    if (combined == nothing) break;
    term = join(context, symbol, std::array{combined, collect(context, symbol, elements.subspan(2))});
  }
  return term;
}

Value applyList(Context& context, std::uint32_t symbol, Values arguments) {
  const Algebra::Operator& one = context.algebra[symbol];
  const bool primitive = one.info->primitive != Primitive::None;
  Value term = join(context, symbol, arguments);
  if (primitive) term = combineLiterals(context, symbol, term);
  if (one.reduce != nullptr && hasTop(term, symbol)) term = context.call(one.reduce, {term});
  if (primitive && hasTop(term, symbol)) context.noteStuck(term);
  return term == nothing ? one.identity : term;
}

/// The function on one element. Its result is remembered if it has at most one other argument and both are interned.
Value applyToElement(Context& context, const FoldInfo& fold, Value* arguments, std::size_t arity) {
  const Function function = context.algebra[fold.function].apply;
  const Value other = arity == 2 ? arguments[1 - fold.argument] : nothing;
  const Value element = arguments[fold.argument];
  if (arity > 2 || isTransient(element) || isTransient(other)) return function(&context, arguments);
  const std::array<Value, 3> key{element, other, fold.function};
  Context::Memo& memo = context.memos[mix(element + other * 0x2545F491 + fold.function) >> (64 - Context::memoBits)];
  if (memo.key[0] == key[0] && memo.key[1] == key[1] && memo.key[2] == key[2]) return memo.result;
  const Value result = context.intern(function(&context, arguments));
  memo = {key, result};
  return result;
}

}  // namespace

Value collect(Context& context, std::uint32_t symbol, Values elements) {
  if (elements.size() < 2) return elements.empty() ? nothing : elements[0];
  const std::uint64_t address = context.allocate(elements.size() + 1);
  std::ranges::copy(elements, context.heap + address + 1);
  return finish(context, symbol, address, elements.size());
}

Value join(Context& context, std::uint32_t symbol, Values parts) {
  const Algebra::Operator& one = context.algebra[symbol];
  std::size_t most = 0;
  for (const Value part : parts) most += hasTop(part, symbol) ? context.algebra.arguments(part).size() : 1;
  const std::uint64_t address = context.allocate(most + 1);
  Value* const elements = context.heap + address + 1;
  std::size_t count = 0;
  for (const Value& part : parts) {
    for (const Value element :
         hasTop(part, symbol) ? context.algebra.arguments(part) : Values{&part, part != nothing ? 1U : 0U})
      elements[count++] = element;
  }
  if (one.identity != nothing) {
    std::size_t kept = 0;
    for (std::size_t index = 0; index < count; ++index) {
      const bool vanishes = (one.info->leftIdentity && index + 1 < count) || (one.info->rightIdentity && kept > 0);
      const bool identity =
          symbolOf(elements[index]) == symbolOf(one.identity) && context.equal(elements[index], one.identity);
      if (!identity || !vanishes) elements[kept++] = elements[index];
    }
    count = kept;
  }
  if (one.info->commutative) order(context, {elements, count});
  return finish(context, symbol, address, count);
}

Value subtract(Context& context, std::uint32_t symbol, Value whole, Value part) {
  const Values all = elementsOf(context, symbol, whole);
  const Values removed = elementsOf(context, symbol, part);
  if (removed.empty()) return all.empty() ? nothing : whole;
  const std::uint64_t address = context.allocate(all.size() + 1);
  std::size_t count = 0;
  std::size_t found = 0;
  for (const Value element : all) {
    if (found < removed.size() && context.equal(element, removed[found])) {
      ++found;
    } else {
      context.heap[address + ++count] = element;
    }
  }
  return found == removed.size() ? finish(context, symbol, address, count) : mismatch;
}

Value applyOperator(Context& context, std::uint32_t symbol, Values arguments) {
  const Algebra::Operator& one = context.algebra[symbol];
  return one.arity == Algebra::variadic ? applyList(context, symbol, arguments) : one.apply(&context, arguments.data());
}

extern "C" {

Value rtmcc_apply_list(Frame* frame, std::uint64_t symbol, const Value* arguments, std::uint64_t count) {
  return applyList(static_cast<Context&>(*frame), symbol, {arguments, count});
}

Value rtmcc_slice(Frame* frame, std::uint64_t symbol, const Value* elements, std::uint64_t count) {
  return collect(static_cast<Context&>(*frame), symbol, {elements, count});
}

Value rtmcc_without(Frame* frame, std::uint64_t symbol, const Value* elements, std::uint64_t count,
                    const std::uint64_t* positions, std::uint64_t taken) {
  auto& context = static_cast<Context&>(*frame);
  const std::uint64_t address = context.allocate(count + 1);
  Value* const kept = context.heap + address + 1;
  std::copy_n(elements, count, kept);
  for (const std::uint64_t position : std::span(positions, taken)) kept[position] = nothing;
  return finish(context, symbol, address, static_cast<std::size_t>(std::remove(kept, kept + count, nothing) - kept));
}

Value rtmcc_subtract(Frame* frame, std::uint64_t symbol, Value whole, Value part) {
  return subtract(static_cast<Context&>(*frame), symbol, whole, part);
}

Value rtmcc_choose(Frame* frame, std::uint64_t symbol, Value whole, std::uint64_t choice) {
  auto& context = static_cast<Context&>(*frame);
  const Values all = elementsOf(context, symbol, whole);
  if (all.size() < 64 && choice >> all.size() != 0) return mismatch;
  if (--context.fuel < 0) context.poll(symbol);
  if (choice != 0 && static_cast<std::size_t>(std::popcount(choice)) == all.size()) return whole;
  const std::uint64_t address = context.allocate(static_cast<std::size_t>(std::popcount(choice)) + 1);
  std::size_t count = 0;
  for (; choice != 0; choice &= choice - 1)
    context.heap[address + ++count] = all[static_cast<std::size_t>(std::countr_zero(choice))];
  return finish(context, symbol, address, count);
}

Value rtmcc_repeated(Frame* frame, std::uint64_t symbol, Value whole, std::uint64_t times) {
  auto& context = static_cast<Context&>(*frame);
  const Values all = elementsOf(context, symbol, whole);
  const std::uint64_t address = context.allocate(all.size() + 1);
  std::size_t count = 0;
  for (std::size_t index = 0; index + times <= all.size(); ++index) {
    if (!context.equal(all[index], all[index + times - 1])) continue;
    context.heap[address + ++count] = all[index];
    index += times - 1;
  }
  return finish(context, symbol, address, count);
}

Value rtmcc_fold(Frame* frame, std::uint64_t fold, const Value* arguments) {
  auto& context = static_cast<Context&>(*frame);
  const FoldInfo& info = context.algebra.unit.folds[fold];
  const Values elements = context.algebra.arguments(arguments[info.argument]);
  if (!std::ranges::all_of(elements, [&](Value element) { return context.hasSort(element, info.elementSort); }))
    return nothing;
  const std::size_t arity = context.algebra[info.function].arity;
  Value* const call = scratch(context, arity + elements.size());
  Value* const results = call + arity;
  for (std::size_t index = 0; index < arity; ++index)
    call[index] = arity == 2 && index != info.argument && isNumber(arguments[index]) ? context.intern(arguments[index])
                                                                                     : arguments[index];
  for (std::size_t index = 0; index < elements.size(); ++index) {
    call[info.argument] = elements[index];
    results[index] = applyToElement(context, info, call, arity);
  }
  const Algebra::Operator& combiner = context.algebra[info.combiner];
  if (combiner.reduce == nullptr && combiner.info->primitive == Primitive::None)
    return applyList(context, info.combiner, {results, elements.size()});
  for (std::size_t index = 1; index < elements.size(); ++index)
    results[index] = combiner.apply(frame, results + index - 1);
  return results[elements.size() - 1];
}
}

}  // namespace rtmcc::rt
