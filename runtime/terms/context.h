#pragma once

#include <array>
#include <deque>
#include <unordered_set>
#include <vector>

#include "runtime/terms/algebra.h"

namespace rtmcc::rt {

/// One result of a rule.
struct Emitted {
  Value term = nothing;
  /// `nothing` for an instantaneous rule.
  Value duration = nothing;
  std::uint32_t rule = 0;
  /// Equal for results from the same place in the rewritten term.
  std::uint32_t place = 0;
};

/// One thread's means to build, compare and intern terms. No operation here recurses over a term.
class alignas(64) Context : public Frame {
 public:
  explicit Context(Algebra& shared);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  /// Frees all transient terms, and starts the count of rewrites afresh.
  void reset() {
    if (chunk_ != 0 || !reaches.empty()) rewind();
    arenaNext = chunks_.front().address;
    fuel = pollInterval;
    polls_ = 0;
  }
  /// Must be called on each thread that uses the context.
  void attach();

  std::uint64_t allocate(std::uint64_t words) {
    if (arenaNext + words > arenaEnd) nextChunk(words);
    arenaNext += words;
    return arenaNext - words;
  }
  /// A term exactly as given: no axioms, memberships or equations.
  Value make(std::uint32_t symbol, std::uint32_t sort, Values arguments);
  /// The permanent term equal to this one.
  Value intern(Value term) { return isTransient(term) ? internTransient(term) : term; }

  bool equal(Value left, Value right) {
    return left == right || ((isTransient(left) || isTransient(right)) && compare(left, right) == 0);
  }
  /// Literals come first, by value; then terms by operator, number of arguments, and arguments.
  int compare(Value left, Value right);
  std::uint32_t sortOf(Value term) {
    return isLiteral(term) ? sortOfLiteral(term) : static_cast<std::uint32_t>((term & sortMask) >> sortShift);
  }
  bool hasSort(Value term, std::uint32_t sort) { return algebra.leq(sortOf(term), sort); }

  Value call(Function function, std::initializer_list<Value> arguments) { return function(this, arguments.begin()); }
  /// Whether a generated Boolean function gives `true`. Any result but `true` and `false` is noted as stuck.
  bool test(Function function, std::initializer_list<Value> arguments);
  void noteStuck(Value term);
  /// Fails if the function has run too long or too deep, and stops if the watchdog says so.
  void poll(std::uint32_t symbol);

  Algebra& algebra;
  /// The results of rules, as a stack: whoever runs rules takes what they add.
  std::vector<Emitted> emitted;

  /// The terms that a rewrite condition has reached so far.
  struct Reach {
    std::vector<Value> queue;
    std::unordered_set<Value> seen;
    std::size_t reported = 0;
    std::size_t expanded = 0;
  };
  std::deque<Reach> reaches;

  /// Results of folded functions on single elements. Everything in it is interned.
  struct Memo {
    std::array<Value, 3> key{};
    Value result = nothing;
  };
  static constexpr unsigned memoBits = 13;
  std::vector<Memo> memos = std::vector<Memo>(1 << memoBits);
  /// Interned terms in which no rule applies anywhere.
  static constexpr unsigned inertBits = 12;
  std::vector<Value> inert = std::vector<Value>(1 << inertBits);

  /// A term whose arguments are being visited. Traversals nest, so each uses only what it pushed.
  struct Visit {
    Value term = nothing;
    std::size_t next = 0;
    std::size_t mark = 0;
  };
  std::vector<Visit> visits;

 private:
  static constexpr std::int64_t pollInterval = 1 << 16;

  struct Chunk {
    std::uint64_t address = 0;
    std::uint64_t words = 0;
  };
  struct Comparison {
    const Value* left = nullptr;
    const Value* right = nullptr;
    std::size_t count = 0;
  };

  void rewind();
  void nextChunk(std::uint64_t words);
  Value internTransient(Value term);
  Value internShallow(Value term, Values words);
  std::uint32_t sortOfLiteral(Value literal);

  std::vector<Chunk> chunks_;
  std::size_t chunk_ = 0;
  Chunk permanent_;
  std::uint64_t polls_ = 0;
  std::vector<Comparison> comparisons_;
};

}  // namespace rtmcc::rt
