#include "runtime/terms/algebra.h"

#include <sys/resource.h>

#include <algorithm>

#include "common/digest.h"
#include "runtime/terms/context.h"
#include "runtime/terms/numbers.h"

namespace rtmcc::rt {
namespace {

/// As much address space as a term can address, or a share of what the process may have.
Pages reserveHeap() {
  rlimit addressSpace{};
  getrlimit(RLIMIT_AS, &addressSpace);
  for (std::size_t bytes = std::min<std::size_t>(addressSpace.rlim_cur / 3, sizeof(Value) << (64 - addressShift));;
       bytes /= 2) {
    try {
      return Pages(bytes);
    } catch (const std::bad_alloc&) {
      if (bytes < std::size_t{16} << 20) throw;
    }
  }
}

}  // namespace

Algebra::Algebra(const UnitInfo& unitInfo, const Function* functions, Watchdog& watcher, std::uint64_t rewritesPerState)
    : unit(unitInfo),
      watchdog(watcher),
      rewriteLimit(rewritesPerState),
      functions_(functions),
      pages_(reserveHeap()),
      heap_(pages_.as<Value>()),
      operators_(FirstOperator + unit.symbols.size()),
      constants_(unit.constants.size()),
      sawStuck_(operators_.size()) {
  for (std::uint32_t symbol = 0; symbol < FirstOperator; ++symbol) {
    operators_[symbol].arity = symbol == Integer || symbol == Variable ? 0 : variadic;
    operators_[symbol].rewrite = symbol <= QuotedId ? function(unit.rewriteLiteral) : nullptr;
  }
  operators_[Ratio].arity = operators_[Float].arity = 2;
  for (std::uint32_t symbol = FirstOperator; symbol < operators_.size(); ++symbol) {
    const SymbolInfo& info = unit.symbols[symbol - FirstOperator];
    operators_[symbol] = {info.associative ? variadic : static_cast<std::uint32_t>(info.arguments.size()),
                          std::ranges::any_of(info.arguments, &ArgumentInfo::rewritable),
                          nothing,
                          function(info.apply),
                          function(info.reduce),
                          function(info.refine),
                          function(info.rewrite),
                          {},
                          &info};
    if (!info.associative || info.apply == 0) continue;
    std::vector<std::uint16_t>& sorts = operators_[symbol].sorts;
    sorts.assign(std::size_t{unit.sortCount} * unit.sortCount, static_cast<std::uint16_t>(info.kind));
    for (std::uint32_t left = 0; left < unit.sortCount; ++left) {
      for (std::uint32_t right = 0; leq(left, info.kind) && right < unit.sortCount; ++right) {
        if (leq(right, info.kind))
          sorts[left * unit.sortCount + right] = static_cast<std::uint16_t>(leastSort(symbol, std::array{left, right}));
      }
    }
  }
  nameOperators();
  loadConstants();
}

void Algebra::nameOperators() {
  for (std::uint32_t symbol = 0; symbol < operators_.size(); ++symbol) {
    Digest name;
    if (const SymbolInfo* info = operators_[symbol].info) {
      // The records that stand for objects have numbers for names.
      const bool record =
          info->notation.form == Notation::Form::Object || info->notation.form == Notation::Form::Attributes;
      name(record ? "" : info->name, info->notation.fields, info->arguments.size(), unit.sortNames[info->kind]);
    } else {
      name(symbol);
    }
    // Namesakes are told apart by their order.
    while (!symbolsByName_.try_emplace(name.value, symbol).second) name(0);
    operators_[symbol].name = name.value;
  }
}

std::optional<std::uint32_t> Algebra::symbolNamed(std::uint64_t name) const {
  const auto found = symbolsByName_.find(name);
  return found != symbolsByName_.end() ? std::optional(found->second) : std::nullopt;
}

void Algebra::loadConstants() {
  Context context(*this);
  for (std::size_t index = 1; index < constants_.size(); ++index) {
    const ConstantInfo& info = unit.constants[index];
    std::vector<Value> arguments;
    arguments.reserve(info.arguments.size());
    for (const ConstantIndex argument : info.arguments) arguments.push_back(constants_[argument]);
    if (const auto literal = parseLiteral(info.text)) {
      constants_[index] = context.intern(fromLiteral(context, *literal));
    } else {
      constants_[index] = info.symbol == Variable ? makeValue(Variable, 0, info.sort)
                                                  : context.intern(context.make(info.symbol, info.sort, arguments));
    }
  }
  for (Operator& one : operators_) one.identity = one.info != nullptr ? constants_[one.info->identity] : nothing;
}

std::uint32_t Algebra::leastSort(std::uint32_t symbol, std::span<const std::uint32_t> arguments) const {
  const SymbolInfo& info = *operators_[symbol].info;
  const auto fits = [&](std::uint32_t actual, std::uint32_t declared) { return leq(actual, declared); };
  for (const DeclarationInfo& declaration : info.declarations) {
    if (std::ranges::equal(arguments, declaration.domain, fits)) return declaration.range;
  }
  return info.kind;
}

std::uint64_t Algebra::reserve(std::uint64_t words) {
  const std::uint64_t address = reserved_.fetch_add(words, std::memory_order_relaxed);
  if (address + words > pages_.size() / sizeof(Value)) throw std::bad_alloc();
  return address;
}

void Algebra::addStuck(std::uint32_t symbol, std::string text) {
  const std::lock_guard lock(mutex_);
  sawStuck_[symbol] = true;
  stuck_.emplace(symbol, std::move(text));
}

std::map<std::uint32_t, std::string> Algebra::stuckTerms() const {
  const std::lock_guard lock(mutex_);
  return stuck_;
}

}  // namespace rtmcc::rt
