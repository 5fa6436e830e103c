#pragma once

#include "common/literal.h"
#include "runtime/terms/context.h"

// Literals as terms. Integers beyond 63 bits, strings and floats are tuples of small integers, and a ratio is a pair of
// integers, so that they are compared and interned like any other term.
namespace rtmcc::rt {

Literal toLiteral(const Algebra& algebra, Value literal);
Value fromLiteral(Context& context, const Literal& literal);

int compareLiteralValues(const Algebra& algebra, Value left, Value right);

/// `nothing` unless all the arguments are literals on which the primitive is defined.
Value applyPrimitive(Context& context, Primitive primitive, Values arguments);

/// The exact sum of two numbers, whatever sorts the model has.
Value addNumbers(Context& context, Value left, Value right);

/// The arguments from which a successor, a negation or a division builds this number; false if it does not.
bool takeApart(Context& context, Primitive primitive, Value number, Value* parts);

}  // namespace rtmcc::rt
