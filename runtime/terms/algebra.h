#pragma once

#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "runtime/interface/abi.h"
#include "runtime/interface/unit_info.h"
#include "runtime/store/intern_table.h"
#include "runtime/system/pages.h"
#include "runtime/system/watchdog.h"

namespace rtmcc::rt {

using Values = std::span<const Value>;

/// What all threads share about the terms of one query: the signature, the heap and the interned terms.
class Algebra {
 public:
  /// The facts about a symbol that hot loops need.
  struct Operator {
    /// The number of arguments, or `variadic`.
    std::uint32_t arity = 0;
    bool rewritable = false;
    Value identity = nothing;
    Function apply = nullptr;
    Function reduce = nullptr;
    Function refine = nullptr;
    Function rewrite = nullptr;
    /// For an associative operator: the sort of two arguments, at `left * sortCount + right`.
    std::vector<std::uint16_t> sorts;
    const SymbolInfo* info = nullptr;
    /// A digest of its name that does not depend on how this compiler numbers operators.
    std::uint64_t name = 0;
  };
  static constexpr std::uint32_t variadic = ~std::uint32_t{0};

  Algebra(const UnitInfo& unitInfo, const Function* functions, Watchdog& watcher, std::uint64_t rewritesPerState);

  [[nodiscard]] const Operator& operator[](std::uint32_t symbol) const { return operators_[symbol]; }
  [[nodiscard]] std::optional<std::uint32_t> symbolNamed(std::uint64_t name) const;
  [[nodiscard]] Function function(FunctionIndex index) const { return functions_[index]; }
  [[nodiscard]] Value constant(ConstantIndex index) const { return constants_[index]; }
  [[nodiscard]] const Value* constants() const { return constants_.data(); }
  [[nodiscard]] Value* heap() const { return heap_; }

  /// All the words at a term's address.
  [[nodiscard]] Values words(Value term) const {
    const Value* start = heap_ + (term >> addressShift);
    const std::uint32_t arity = operators_[symbolOf(term)].arity;
    if (arity == 0) return {};
    return {start, arity == variadic ? static_cast<std::size_t>(toInteger(*start)) + 1 : arity};
  }
  [[nodiscard]] Values arguments(Value term) const {
    return words(term).subspan(operators_[symbolOf(term)].arity == variadic ? 1 : 0);
  }

  [[nodiscard]] bool isMultiset(Value term) const {
    const SymbolInfo* info = operators_[symbolOf(term)].info;
    return info != nullptr && info->associative && info->commutative;
  }
  [[nodiscard]] bool leq(std::uint32_t lower, std::uint32_t upper) const {
    return unit.sortOrder[lower * unit.sortCount + upper] != 0;
  }
  [[nodiscard]] std::uint32_t leastSort(std::uint32_t symbol, std::span<const std::uint32_t> arguments) const;
  [[nodiscard]] std::uint32_t literalSort(LiteralSort sort) const {
    return unit.literalSorts[static_cast<std::size_t>(sort)];
  }

  /// Reserves words of the heap for one thread, and returns their address.
  std::uint64_t reserve(std::uint64_t words);
  [[nodiscard]] std::uint64_t bytes() const { return reserved_ * sizeof(Value) + tuples.bytes(); }

  /// The first stuck term with each operator on top is kept, for a warning.
  [[nodiscard]] bool wantsStuck(std::uint32_t symbol) const {
    return !sawStuck_[symbol].load(std::memory_order_relaxed);
  }
  void addStuck(std::uint32_t symbol, std::string text);
  [[nodiscard]] std::map<std::uint32_t, std::string> stuckTerms() const;

  const UnitInfo& unit;
  Watchdog& watchdog;
  /// The function calls after which the work on one state counts as not ending.
  const std::uint64_t rewriteLimit;
  InternTable tuples{6};

 private:
  void loadConstants();
  void nameOperators();

  const Function* functions_;
  Pages pages_;
  Value* heap_;
  std::vector<Operator> operators_;
  std::map<std::uint64_t, std::uint32_t> symbolsByName_;
  std::vector<Value> constants_;
  std::vector<std::atomic<bool>> sawStuck_;
  alignas(64) std::atomic<std::uint64_t> reserved_ = 8;
  mutable std::mutex mutex_;
  std::map<std::uint32_t, std::string> stuck_;
};

}  // namespace rtmcc::rt
