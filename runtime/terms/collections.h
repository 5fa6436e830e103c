#pragma once

#include "runtime/terms/context.h"

// Terms of associative operators. An empty collection is `nothing` here, whether or not the operator has an identity.
namespace rtmcc::rt {

/// The elements for which a term stands. A single element is viewed in place, so `term` must outlive the result.
inline Values elementsOf(Context& context, std::uint32_t symbol, const Value& term) {
  if (hasTop(term, symbol)) return context.algebra.arguments(term);
  const Value identity = context.algebra[symbol].identity;
  return term == nothing || (identity != nothing && context.equal(term, identity)) ? Values{} : Values{&term, 1};
}

/// Elements that are already flat and in order, as one term with its least sort.
Value collect(Context& context, std::uint32_t symbol, Values elements);

/// Flattens, drops identities and orders; applies memberships but no equations.
Value join(Context& context, std::uint32_t symbol, Values parts);

/// A multiset less a part of it, or `mismatch`.
Value subtract(Context& context, std::uint32_t symbol, Value whole, Value part);

/// The normal form of an operator, associative or not, applied to normal forms.
Value applyOperator(Context& context, std::uint32_t symbol, Values arguments);

/// Scratch words that last until the context is reset.
inline Value* scratch(Context& context, std::size_t words) { return context.heap + context.allocate(words); }

}  // namespace rtmcc::rt
