#include "runtime/portable/terms.h"

#include <algorithm>

#include "common/digest.h"

namespace rtmcc::rt {
namespace {

/// The low bits of a word that is no integer. The rest is the number of a term from 1, or of a head.
enum Tag : std::uint8_t { Reference = 0, Head = 2, Definition = 4, Forget = 6 };
constexpr unsigned tagBits = 3;
constexpr std::uint64_t tagMask = (1 << tagBits) - 1;

/// How many terms to remember, given how many the first one had. Starting afresh then costs at most a fixed share.
std::size_t memoryFor(std::size_t first) { return std::max<std::size_t>(1 << 16, 4 * first); }

/// Visits the subterms that are not known yet, each after its arguments. A visit must make its term known.
template <class IsKnown, class Visit>
void forEachNew(const Algebra& algebra, Value root, const IsKnown& isKnown, const Visit& visit) {
  if (isKnown(root)) return;
  std::vector<std::pair<Value, std::size_t>> open{{root, 0}};
  while (!open.empty()) {
    auto& [term, next] = open.back();
    const Values arguments = algebra.arguments(term);
    while (next < arguments.size() && isKnown(arguments[next])) ++next;
    if (next < arguments.size()) {
      open.emplace_back(arguments[next], 0);
    } else {
      visit(term);
      open.pop_back();
    }
  }
}

/// Zero for the runtime's own tuples, and for a literal whose sort the model lacks.
std::uint64_t nameOfSort(const Algebra& algebra, std::uint32_t symbol, std::uint32_t sort) {
  return symbol == Tuple || sort == algebra.unit.sortCount ? 0 : Digest()(algebra.unit.sortNames[sort]).value;
}

}  // namespace

bool TermWriter::isKnown(Value term) const {
  return isInteger(term) || term == nothing || numbers_.find(term) != FlatMap::missing;
}

std::uint64_t TermWriter::reference(Value term) const {
  return isInteger(term) || term == nothing ? term : std::uint64_t{numbers_.find(term) + 1} << tagBits;
}

void TermWriter::define(Value term) {
  const Value head = term & (headMask | sortMask);
  if (heads_.find(head) == FlatMap::missing) {
    const auto sort = static_cast<std::uint32_t>((term & sortMask) >> sortShift);
    heads_.add(head, static_cast<std::uint32_t>(heads_.size()));
    sink_.put(std::uint64_t{symbolOf(term)} << tagBits | Head);
    sink_.put(algebra_[symbolOf(term)].name);
    sink_.put(nameOfSort(algebra_, symbolOf(term), sort));
  }
  sink_.put(std::uint64_t{heads_.find(head)} << tagBits | Definition);
  sink_.put(algebra_.arguments(term).size());
  for (const Value argument : algebra_.arguments(term)) sink_.put(reference(argument));
  numbers_.add(term, static_cast<std::uint32_t>(numbers_.size()));
}

void TermWriter::put(Value term) {
  if (numbers_.size() > mostKnown_) {
    sink_.put(Forget);
    numbers_ = {};
  }
  const bool first = numbers_.size() == 0;
  forEachNew(algebra_, term, [&](Value part) { return isKnown(part); }, [&](Value part) { define(part); });
  if (first) mostKnown_ = memoryFor(numbers_.size());
  sink_.put(reference(term));
}

void TermReader::readHead(Source& source, std::uint64_t writersSymbol) {
  const Algebra& algebra = context_.algebra;
  const std::optional<std::uint32_t> symbol = algebra.symbolNamed(source.get());
  if (!symbol) throw Malformed("it has an operator that this checker lacks");
  const std::uint64_t sortName = source.get();
  std::uint32_t sort = 0;
  while (nameOfSort(algebra, *symbol, sort) != sortName) {
    if (++sort > algebra.unit.sortCount) throw Malformed("it has a sort that this checker lacks");
  }
  // Multisets are kept in the order of their operators, which may be numbered anew but not shuffled.
  const auto added = symbols_.emplace(writersSymbol, *symbol).first;
  if ((added != symbols_.begin() && std::prev(added)->second >= *symbol) ||
      (std::next(added) != symbols_.end() && std::next(added)->second <= *symbol))
    throw Malformed("its operators are in another order than this checker's");
  heads_.emplace_back(*symbol, sort);
}

Value TermReader::resolve(std::uint64_t reference) const {
  return isInteger(reference) || reference == nothing ? reference : terms_.at((reference >> tagBits) - 1);
}

Value TermReader::get(Source& source) {
  std::vector<Value> arguments;
  while (true) {
    const std::uint64_t word = source.get();
    if (isInteger(word) || (word & tagMask) == Reference) return resolve(word);
    if (word == Forget) {
      terms_.clear();
    } else if ((word & tagMask) == Head) {
      readHead(source, word >> tagBits);
    } else {
      const auto [symbol, sort] = heads_.at(word >> tagBits);
      arguments.clear();
      for (std::uint64_t count = source.get(); count > 0; --count) arguments.push_back(resolve(source.get()));
      context_.reset();
      terms_.push_back(context_.intern(context_.make(symbol, sort, arguments)));
    }
  }
}

std::uint32_t TermHasher::known(Value term) const {
  return isInteger(term) || term == nothing ? static_cast<std::uint32_t>(mix(term) >> 33) : hashes_.find(term);
}

std::uint32_t TermHasher::operator()(Value term) {
  if (hashes_.size() > mostKnown_) hashes_ = {};
  const bool first = hashes_.size() == 0;
  forEachNew(
      algebra_, term, [&](Value part) { return known(part) != FlatMap::missing; },
      [&](Value part) {
        std::uint64_t hash = algebra_[symbolOf(part)].name;
        for (const Value argument : algebra_.arguments(part)) hash = mix(hash + known(argument));
        hashes_.add(part, static_cast<std::uint32_t>(hash >> 33));
      });
  if (first) mostKnown_ = memoryFor(hashes_.size());
  return known(term);
}

}  // namespace rtmcc::rt
