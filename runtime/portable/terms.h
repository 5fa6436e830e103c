#pragma once

#include <map>
#include <vector>

#include "runtime/portable/words.h"
#include "runtime/store/flat_map.h"
#include "runtime/terms/context.h"

// Terms by their content, since an address means nothing on another rank or in another run. A stream defines each
// subterm once and then refers to it by number. Operators and sorts go by the digests of their names.
namespace rtmcc::rt {

class TermWriter {
 public:
  TermWriter(const Algebra& algebra, Sink& sink) : algebra_(algebra), sink_(sink) {}

  /// The term must be interned, or `nothing`.
  void put(Value term);

 private:
  [[nodiscard]] bool isKnown(Value term) const;
  [[nodiscard]] std::uint64_t reference(Value term) const;
  void define(Value term);

  const Algebra& algebra_;
  Sink& sink_;
  FlatMap numbers_;
  FlatMap heads_;
  /// Both ends forget their terms when they know this many.
  std::size_t mostKnown_ = 0;
};

class TermReader {
 public:
  explicit TermReader(Context& context) : context_(context) {}

  /// An interned term. The context's transient terms are gone afterwards.
  Value get(Source& source);

 private:
  void readHead(Source& source, std::uint64_t writersSymbol);
  [[nodiscard]] Value resolve(std::uint64_t reference) const;

  Context& context_;
  std::vector<Value> terms_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> heads_;
  /// From the writer's number of a symbol to ours.
  std::map<std::uint64_t, std::uint32_t> symbols_;
};

/// Hashes interned terms alike on every rank and in every run.
class TermHasher {
 public:
  explicit TermHasher(const Algebra& algebra) : algebra_(algebra) {}

  std::uint32_t operator()(Value term);

 private:
  [[nodiscard]] std::uint32_t known(Value term) const;

  const Algebra& algebra_;
  FlatMap hashes_;
  std::size_t mostKnown_ = 0;
};

}  // namespace rtmcc::rt
