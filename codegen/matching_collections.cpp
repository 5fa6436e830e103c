#include <algorithm>

#include "codegen/matching.h"

namespace rtmcc::codegen {

Matching::View Matching::view(ir::SymbolId symbol, Word subject, std::size_t least) {
  const ir::Symbol& info = signature_[symbol];
  Word several = out_.hasTop(subject, symbol);
  const auto count = [&] { return out_.CreateLShr(out_.argument(subject, 0), 1); };
  Word elements = out_.CreateGEP(out_.getInt64Ty(), out_.addressOf(subject), out_.word(1));
  View result{symbol, subject, elements, nullptr};
  if (least >= 2) {
    require(several);
    result.count = count();
  } else {
    const auto lone = [&] {
      return info.leftIdentity && info.rightIdentity
                 ? out_.CreateZExt(out_.CreateNot(out_.equal(subject, info.identity)), out_.getInt64Ty())
                 : out_.word(1);
    };
    result.elements = out_.CreateSelect(several, elements, out_.array({subject}));
    result.count = out_.choose(several, count, lone);
  }
  require(out_.CreateICmpUGE(result.count, out_.word(least)));
  return result;
}

void Matching::matchBuilt(const ir::Term& pattern, ir::SymbolId symbol, Word part) {
  const ir::Term& identity = signature_[symbol].identity;
  if (!identity) require(out_.CreateIsNotNull(part));
  matchNow(pattern, identity ? out_.CreateSelect(out_.CreateIsNull(part), out_.constant(identity), part) : part);
}

void Matching::matchElements(const ir::Term& pattern, const View& whole, Word count,
                             const std::function<Word()>& build) {
  if (!pattern->isVariable() || scope.binds(pattern) || !shapes_.holdsParts(pattern->sort, whole.symbol)) {
    return matchBuilt(pattern, whole.symbol, build());
  }
  const bool mayBeEmpty = shapes_.mayBeIdentity(pattern, whole.symbol);
  if (!mayBeEmpty) require(out_.CreateIsNotNull(count));
  const auto term = [=, this] {
    Word part = build();
    return mayBeEmpty
               ? out_.CreateSelect(out_.CreateIsNull(part), out_.constant(signature_[whole.symbol].identity), part)
               : part;
  };
  // A part of a collection of the variable's sort has that sort too, so the part need not exist to be tested.
  out_.when(out_.CreateNot(out_.hasSort(whole.term, pattern->sort)),
            [&] { require(out_.hasSort(term(), pattern->sort)); });
  scope.postponed[pattern] = term;
}

void Matching::matchList(ir::SymbolId symbol, const std::vector<ir::Term>& patterns, Word subject,
                         Extension* extension) {
  const ir::Symbol& info = signature_[symbol];
  std::vector<std::size_t> least;
  std::size_t flexible = 0;
  for (const ir::Term& pattern : patterns) {
    const bool mayVanish =
        (info.leftIdentity && least.size() + 1 < patterns.size()) || (info.rightIdentity && !least.empty());
    least.push_back(mayVanish && shapes_.mayBeIdentity(pattern, symbol) ? 0 : 1);
    flexible += shapes_.isRigid(pattern, symbol) ? 0 : 1;
  }
  auto needed = static_cast<std::size_t>(std::ranges::count(least, 1));
  const View whole = view(symbol, subject, needed);
  if (flexible == 0 && extension == nullptr) require(out_.CreateICmpEQ(whole.count, out_.word(needed)));
  const auto slice = [this, whole](Word from, Word length) {
    return [=, this] {
      // The whole is not built anew, which would apply its memberships again, perhaps from within one of them.
      Word everything = out_.CreateAnd(out_.CreateICmpEQ(length, whole.count), out_.CreateIsNotNull(length));
      return out_.choose(
          everything, [&] { return whole.term; },
          [&] {
            return out_.callRuntime("rtmcc_slice",
                                    {out_.symbol(whole.symbol), out_.element(whole.elements, from), length});
          });
    };
  };
  const auto spare = [&](Word position) {
    return out_.CreateSub(out_.CreateSub(whole.count, position), out_.word(needed));
  };
  const auto upTo = [&](Word most) { return loop(out_.word(0), out_.CreateAdd(most, out_.word(1))); };
  Word start = extension != nullptr ? upTo(spare(out_.word(0))) : out_.word(0);
  Word position = start;
  for (std::size_t index = 0; index < patterns.size(); ++index) {
    Word length = out_.word(least[index]);
    if (shapes_.isRigid(patterns[index], symbol)) {
      matchNow(patterns[index], out_.load(out_.element(whole.elements, position)));
    } else {
      Word most = spare(position);
      Word extra = --flexible > 0 ? upTo(most) : most;
      if (flexible == 0 && extension != nullptr) extra = out_.CreateSub(most, upTo(most));
      length = out_.CreateAdd(length, extra);
      deferred_.emplace_back(
          [=, this, pattern = patterns[index]] { matchElements(pattern, whole, length, slice(position, length)); });
    }
    position = out_.CreateAdd(position, length);
    needed -= least[index];
  }
  if (extension == nullptr) return;
  require(out_.CreateOr(out_.CreateICmpNE(position, start), out_.CreateIsNull(whole.count)));
  *extension = {slice(out_.word(0), start), slice(position, out_.CreateSub(whole.count, position))};
}

void Matching::matchMultiset(ir::SymbolId symbol, const std::vector<ir::Term>& patterns, Word subject,
                             Extension* extension) {
  std::vector<ir::Term> rigid;
  std::vector<ir::Term> flexible;
  for (const ir::Term& pattern : patterns) (shapes_.isRigid(pattern, symbol) ? rigid : flexible).push_back(pattern);
  const View whole = view(symbol, subject, rigid.size());
  if (flexible.empty() && extension == nullptr) require(out_.CreateICmpEQ(whole.count, out_.word(rigid.size())));
  Words taken;
  for (const ir::Term& pattern : rigid) {
    Word position = loop(out_.word(0), whole.count);
    for (Word other : taken) require(out_.CreateICmpNE(position, other));
    taken.push_back(position);
    matchNow(pattern, out_.load(out_.element(whole.elements, position)));
  }
  const std::function<Word()> rest = [=, this] {
    if (taken.empty()) return subject;
    return out_.callRuntime("rtmcc_without", {out_.symbol(symbol), whole.elements, whole.count, out_.array(taken),
                                              out_.word(taken.size())});
  };
  if (extension != nullptr) extension->after = rest;
  if (flexible.empty()) return;
  deferred_.emplace_back([=, this] {
    if (flexible.size() == 1 && extension == nullptr)
      return matchElements(flexible[0], whole, out_.CreateSub(whole.count, out_.word(taken.size())), rest);
    splitMultiset(symbol, flexible, rest(), extension);
    if (extension != nullptr && taken.empty()) require(out_.CreateNot(out_.equal(extension->after(), subject)));
  });
}

void Matching::splitMultiset(ir::SymbolId symbol, std::vector<ir::Term> patterns, Word rest, Extension* extension) {
  Word name = out_.symbol(symbol);
  const auto without = [&](Word part) { return out_.callRuntime("rtmcc_subtract", {name, rest, part}); };
  const auto somePartOf = [&](Word pool) {
    return generate([&](Word choice) { return out_.callRuntime("rtmcc_choose", {name, pool, choice}); }, rt::mismatch);
  };
  while (!patterns.empty()) {
    const auto bound =
        std::ranges::find_if(patterns, [&](const ir::Term& one) { return one->isVariable() && scope.binds(one); });
    const auto next = bound != patterns.end() ? bound : patterns.begin();
    const ir::Term& pattern = *next;
    // A pattern that occurs n times can only take elements that occur n times.
    const auto repeats = static_cast<std::size_t>(
        std::ranges::count_if(patterns, [&](const ir::Term& other) { return equal(other, pattern); }));
    if (bound != patterns.end()) {
      rest = without(scope.find(pattern));
      require(out_.CreateICmpNE(rest, out_.word(rt::mismatch)));
    } else if (patterns.size() == 1) {
      Word left = extension != nullptr ? somePartOf(rest) : out_.word(rt::nothing);
      matchBuilt(pattern, symbol, extension != nullptr ? without(left) : rest);
      rest = left;
    } else {
      Word part = somePartOf(repeats > 1 ? out_.callRuntime("rtmcc_repeated", {name, rest, out_.word(repeats)}) : rest);
      matchBuilt(pattern, symbol, part);
      rest = without(part);
    }
    patterns.erase(next);
  }
  if (extension == nullptr) return require(out_.CreateIsNull(rest));
  extension->after = [rest] { return rest; };
}

}  // namespace rtmcc::codegen
