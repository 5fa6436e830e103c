// The entry points for generated code that only forward to a context or to the literals.
#include "runtime/terms/context.h"
#include "runtime/terms/numbers.h"

namespace rtmcc::rt {

extern "C" {

std::uint64_t rtmcc_allocate(Frame* frame, std::uint64_t words) {
  return static_cast<Context&>(*frame).allocate(words);
}

void rtmcc_poll(Frame* frame, std::uint64_t symbol) { static_cast<Context&>(*frame).poll(symbol); }

void rtmcc_stuck(Frame* frame, Value term) { static_cast<Context&>(*frame).noteStuck(term); }

std::uint64_t rtmcc_equal(Frame* frame, Value left, Value right) {
  return static_cast<Context&>(*frame).equal(left, right) ? 1 : 0;
}

std::int64_t rtmcc_compare(Frame* frame, Value left, Value right) {
  return static_cast<Context&>(*frame).compare(left, right);
}

Value rtmcc_primitive(Frame* frame, std::uint64_t symbol, const Value* arguments) {
  auto& context = static_cast<Context&>(*frame);
  const SymbolInfo& info = *context.algebra[symbol].info;
  return applyPrimitive(context, info.primitive, {arguments, info.arguments.size()});
}

std::uint64_t rtmcc_unapply(Frame* frame, std::uint64_t symbol, Value number, Value* parts) {
  auto& context = static_cast<Context&>(*frame);
  return takeApart(context, context.algebra[symbol].info->primitive, number, parts) ? 1 : 0;
}
}

}  // namespace rtmcc::rt
