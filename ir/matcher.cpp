#include "ir/matcher.h"

#include <algorithm>

namespace rtmcc::ir {
namespace {

/// Counts in binary over a selection; false once it wraps around.
bool nextSelection(std::vector<bool>& selected) {
  for (auto&& bit : selected) {
    bit.flip();
    if (bit) return true;
  }
  return false;
}

bool removeAll(std::vector<Term>& elements, const std::vector<Term>& removed) {
  for (const Term& one : removed) {
    const auto found = std::ranges::find_if(elements, [&](const Term& element) { return equal(element, one); });
    if (found == elements.end()) return false;
    elements.erase(found);
  }
  return true;
}

}  // namespace

Matcher::Matcher(const Shapes& shapes, Substitution& substitution, Settle settle)
    : signature_(shapes.signature()), shapes_(shapes), substitution_(substitution), settle_(std::move(settle)) {}

bool Matcher::match(const Term& pattern, const Term& subject, const Next& next) {
  if (pattern->isVariable()) return matchVariable(pattern, subject, next);
  if (pattern->isLiteral()) return equal(pattern, subject) && next();
  const SymbolId id = pattern->symbol;
  const Symbol& symbol = signature_[id];
  if (symbol.isMultiset()) {
    return matchMultiset(id, rigidFirst(id, pattern->arguments), signature_.elements(id, subject), false,
                         [&](const std::vector<Term>& rest) { return rest.empty() && next(); });
  }
  if (symbol.associative) return matchList(id, pattern->arguments, signature_.elements(id, subject), true, next);
  if (!symbol.isFree()) return matchBinary(pattern, subject, next);
  if (const mpq_class* number = subject->number()) return matchNumber(pattern, *number, next);
  return subject->hasTop(id) && matchAll(pattern->arguments, subject->arguments, next);
}

bool Matcher::matchWithExtension(const Term& pattern, const Term& subject, Extension& extension, const Next& next) {
  extension = {};
  const SymbolId id = subject->symbol;
  if (!subject->isApplication() || !signature_[id].associative || !(pattern->hasTop(id) || pattern->isVariable())) {
    return match(pattern, subject, next);
  }
  // A lone variable takes two elements or more: single elements are positions of their own.
  const std::size_t least = pattern->isVariable() ? 2 : 1;
  const std::vector<Term> patterns = pattern->isVariable() ? std::vector{pattern} : pattern->arguments;
  const std::vector<Term>& elements = subject->arguments;
  if (signature_[id].commutative) {
    return matchMultiset(id, rigidFirst(id, patterns), elements, true, [&](const std::vector<Term>& rest) {
      extension.after = collect(id, rest);
      return elements.size() - rest.size() >= least && next();
    });
  }
  const Terms all = elements;
  for (std::size_t start = 0; start < all.size(); ++start) {
    for (std::size_t end = all.size(); end >= start + least; --end) {
      const bool done = matchList(id, patterns, all.subspan(start, end - start), true, [&] {
        extension = {collect(id, all.first(start)), collect(id, all.subspan(end))};
        return next();
      });
      if (done) return true;
    }
  }
  return false;
}

bool Matcher::matchVariable(const Term& variable, const Term& subject, const Next& next) {
  if (const Term value = substitution_.find(variable)) return equal(value, subject) && next();
  if (!signature_.leq(subject->sort, variable->sort)) return false;
  substitution_.bind(variable, subject);
  const bool done = next();
  substitution_.unbindLast();
  return done;
}

bool Matcher::matchAll(Terms patterns, Terms subjects, const Next& next) {
  if (patterns.empty()) return next();
  return match(patterns[0], subjects[0], [&] { return matchAll(patterns.subspan(1), subjects.subspan(1), next); });
}

bool Matcher::matchNumber(const Term& pattern, const mpq_class& number, const Next& next) {
  const auto part = [&](const mpq_class& value) { return settle_(signature_.literal(value)); };
  const bool whole = number.get_den() == 1;
  switch (signature_[pattern->symbol].primitive) {
    case Primitive::Successor: return whole && number > 0 && match(pattern->arguments[0], part(number - 1), next);
    case Primitive::Negate: return whole && number < 0 && match(pattern->arguments[0], part(-number), next);
    case Primitive::Divide:
      return !whole && matchAll(pattern->arguments, std::array{part(number.get_num()), part(number.get_den())}, next);
    default: return false;
  }
}

bool Matcher::matchBinary(const Term& pattern, const Term& subject, const Next& next) {
  const Symbol& symbol = signature_[pattern->symbol];
  const auto as = [&](const Term& left, const Term& right) {
    return matchAll(pattern->arguments, std::array{left, right}, next);
  };
  if (subject->hasTop(pattern->symbol)) {
    const std::vector<Term>& parts = subject->arguments;
    if (as(parts[0], parts[1]) || (symbol.commutative && as(parts[1], parts[0]))) return true;
  }
  return (symbol.leftIdentity && as(symbol.identity, subject)) ||
         (symbol.rightIdentity && as(subject, symbol.identity)) || (symbol.idempotent && as(subject, subject));
}

bool Matcher::matchList(SymbolId symbol, Terms patterns, Terms elements, bool first, const Next& next) {
  if (patterns.empty()) return elements.empty() && next();
  const bool last = patterns.size() == 1;
  const bool mayVanish = (signature_[symbol].leftIdentity && !last) || (signature_[symbol].rightIdentity && !first);
  const std::size_t most = shapes_.isRigid(patterns[0], symbol) ? 1 : elements.size();
  for (std::size_t length = last ? elements.size() : 0; length <= std::min(most, elements.size()); ++length) {
    if (length == 0 && !mayVanish) continue;
    const Terms taken = elements.first(length);
    const auto rest = [&] { return matchList(symbol, patterns.subspan(1), elements.subspan(length), false, next); };
    if (matchPart(symbol, patterns[0], {taken.begin(), taken.end()}, rest)) return true;
  }
  return false;
}

bool Matcher::matchMultiset(SymbolId symbol, Terms patterns, const std::vector<Term>& elements, bool extended,
                            const Leftover& leftover) {
  if (patterns.empty()) return leftover(elements);
  const Term& pattern = patterns[0];
  const Leftover others = [&](const std::vector<Term>& rest) {
    return matchMultiset(symbol, patterns.subspan(1), rest, extended, leftover);
  };
  if (const Term value = pattern->isVariable() ? substitution_.find(pattern) : nullptr) {
    std::vector<Term> rest = elements;
    return removeAll(rest, signature_.elements(symbol, value)) && others(rest);
  }
  if (shapes_.isRigid(pattern, symbol)) {
    for (std::size_t index = 0; index < elements.size(); ++index) {
      const bool done = match(pattern, elements[index], [&] {
        std::vector<Term> rest = elements;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(index));
        return others(rest);
      });
      if (done) return true;
    }
    return false;
  }
  if (patterns.size() == 1 && !extended) return matchPart(symbol, pattern, elements, [&] { return others({}); });
  return matchSomePart(symbol, patterns, elements, patterns.size() == 1, others);
}

bool Matcher::matchSomePart(SymbolId symbol, Terms patterns, const std::vector<Term>& elements, bool largestFirst,
                            const Leftover& others) {
  // A pattern that occurs n times can only take elements that occur n times.
  const auto repeats = static_cast<std::size_t>(
      std::ranges::count_if(patterns, [&](const Term& other) { return equal(other, patterns[0]); }));
  std::vector<Term> pool;
  for (std::size_t index = 0; index + repeats <= elements.size(); ++index) {
    if (!equal(elements[index], elements[index + repeats - 1])) continue;
    pool.push_back(elements[index]);
    index += repeats - 1;
  }
  std::vector<bool> selected(pool.size());
  do {
    std::vector<Term> part;
    for (std::size_t index = 0; index < pool.size(); ++index) {
      if (selected[index] != largestFirst) part.push_back(pool[index]);
    }
    std::vector<Term> rest = elements;
    removeAll(rest, part);
    if (matchPart(symbol, patterns[0], part, [&] { return others(rest); })) return true;
  } while (nextSelection(selected));
  return false;
}

bool Matcher::matchPart(SymbolId symbol, const Term& pattern, const std::vector<Term>& elements, const Next& next) {
  const Term part = elements.empty() ? signature_[symbol].identity : collect(symbol, elements);
  return part && match(pattern, part, next);
}

std::vector<Term> Matcher::rigidFirst(SymbolId symbol, std::vector<Term> patterns) const {
  std::ranges::stable_partition(patterns, [&](const Term& pattern) { return shapes_.isRigid(pattern, symbol); });
  return patterns;
}

Term Matcher::collect(SymbolId symbol, Terms elements) const {
  if (elements.size() < 2) return elements.empty() ? nullptr : elements[0];
  return settle_(signature_.apply(symbol, {elements.begin(), elements.end()}));
}

}  // namespace rtmcc::ir
