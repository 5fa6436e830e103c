#include "codegen/matching.h"

#include <algorithm>

#include "codegen/expressions.h"

namespace rtmcc::codegen {

void Matching::noteLazy(const ir::Term& pattern) {
  for (const ir::Term& variable : lazyVariables(signature_, pattern)) scope.lazy.insert(variable);
}

void Matching::matchArguments(const ir::Term& call, const std::vector<ir::Term>& patterns, const Words& subjects) {
  if (call) noteLazy(call);
  for (const ir::Term& pattern : patterns) noteLazy(pattern);
  // Operators are cheaper to test than sorts, and fail more often.
  for (const bool variables : {false, true}) {
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      if (patterns[index]->isVariable() == variables) matchNow(patterns[index], subjects[index]);
    }
  }
  finish();
}

void Matching::matchPair(const ir::Term& pattern, Word left, Word right) {
  noteLazy(pattern);
  std::vector<Alternative> alternatives{{out_.getTrue(), [=] { return std::pair(left, right); }}};
  if (signature_[pattern->symbol].commutative)
    alternatives.push_back({out_.getTrue(), [=] { return std::pair(right, left); }});
  matchAlternatives(pattern, alternatives);
  finish();
}

Matching::Extension Matching::matchPart(ir::SymbolId collection, const std::vector<ir::Term>& patterns, Word subject) {
  for (const ir::Term& pattern : patterns) noteLazy(pattern);
  const auto none = [this] { return out_.word(rt::nothing); };
  Extension extension{none, none};
  if (signature_[collection].commutative) {
    matchMultiset(collection, patterns, subject, &extension);
  } else {
    matchList(collection, patterns, subject, &extension);
  }
  finish();
  return extension;
}

void Matching::finish() {
  for (; !deferred_.empty(); deferred_.pop_front()) deferred_.front()();
}

Word Matching::loop(Word first, Word end) {
  Word counter = out_.slots();
  out_.CreateStore(first, counter);
  Block* head = out_.block("next");
  out_.CreateBr(head);
  out_.SetInsertPoint(head);
  Word index = out_.load(counter);
  require(out_.CreateICmpULT(index, end));
  out_.CreateStore(out_.CreateAdd(index, out_.word(1)), counter);
  retry = head;
  return index;
}

Word Matching::generate(const std::function<Word(Word)>& next, rt::Value end) {
  Block* exit = retry;
  Word term = next(loop(out_.word(0), out_.word(~std::uint64_t{0})));
  out_.require(out_.CreateICmpNE(term, out_.word(end)), exit);
  return term;
}

void Matching::matchNow(const ir::Term& pattern, Word subject) {
  if (pattern->isVariable()) {
    if (Word bound = scope.find(pattern)) return require(out_.equal(bound, subject));
    require(out_.hasSort(subject, pattern->sort));
    scope.values[pattern] = subject;
    return;
  }
  if (pattern->arguments.empty()) return require(out_.equal(subject, pattern));
  const ir::Symbol& symbol = signature_[pattern->symbol];
  if (symbol.isMultiset()) return matchMultiset(pattern->symbol, pattern->arguments, subject, nullptr);
  if (symbol.associative) return matchList(pattern->symbol, pattern->arguments, subject, nullptr);
  if (!symbol.isFree()) return matchBinary(pattern, subject);
  if (shapes_.mayBeLiteral(pattern)) return matchNumber(pattern, subject);
  matchFree(pattern, subject);
}

void Matching::matchFree(const ir::Term& pattern, Word subject) {
  const ir::Symbol& symbol = signature_[pattern->symbol];
  const std::vector<ir::Term>& parts = pattern->arguments;
  const ir::Declaration& declaration = symbol.declarations.front();
  // If only a well-sorted subject can match, one test of its sort stands for the tests of its plain variables.
  const auto isWellSorted = [&](const ir::Term& part, ir::SortId sort) { return signature_.leq(part->sort, sort); };
  const bool vouches = symbol.declarations.size() == 1 && !signature_.isKind(declaration.range) &&
                       !shapes_.hasMemberships(pattern->symbol) &&
                       std::ranges::equal(parts, declaration.domain, isWellSorted);
  require(vouches ? out_.CreateICmpEQ(
                        out_.CreateAnd(subject, rt::headMask | rt::sortMask),
                        out_.word(rt::makeValue(runtimeSymbol(pattern->symbol), ir::indexOf(declaration.range))))
                  : out_.hasTop(subject, pattern->symbol));
  for (const bool variables : {false, true}) {
    for (std::size_t index = 0; index < parts.size(); ++index) {
      if (parts[index]->isVariable() != variables) continue;
      Word part = out_.argument(subject, index);
      if (variables && vouches && parts[index]->sort == declaration.domain[index] && !scope.binds(parts[index])) {
        scope.values[parts[index]] = part;
      } else {
        matchNow(parts[index], part);
      }
    }
  }
  // The right side may use the subject itself, unless something in it may be unevaluated.
  if (scope.lazy.empty() && !pattern->ground) scope.values.emplace(pattern, subject);
}

void Matching::matchNumber(const ir::Term& pattern, Word subject) {
  const std::size_t arity = pattern->arguments.size();
  Word parts = out_.slots(arity);
  const auto slowly = [&] {
    const auto copy = [&] {
      for (std::size_t index = 0; index < arity; ++index)
        out_.CreateStore(out_.argument(subject, index), out_.element(parts, out_.word(index)));
    };
    Word stuck = out_.hasTop(subject, pattern->symbol);
    out_.when(stuck, copy);
    require(out_.CreateOr(stuck, out_.CreateIsNotNull(out_.callRuntime(
                                     "rtmcc_unapply", {out_.symbol(pattern->symbol), subject, parts}))));
    return out_.load(parts);
  };
  const auto predecessor = [&] {
    require(out_.CreateICmpSGT(subject, out_.word(rt::fromInteger(0))));
    return out_.CreateSub(subject, out_.word(2));
  };
  const bool successor = signature_[pattern->symbol].primitive == Primitive::Successor;
  Word first = successor ? out_.choose(out_.isInteger(subject), predecessor, slowly, true) : slowly();
  Word second = arity == 2 ? out_.load(out_.element(parts, out_.word(1))) : nullptr;
  matchNow(pattern->arguments[0], first);
  if (second != nullptr) matchNow(pattern->arguments[1], second);
}

void Matching::matchBinary(const ir::Term& pattern, Word subject) {
  const ir::Symbol& symbol = signature_[pattern->symbol];
  Word whole = out_.hasTop(subject, pattern->symbol);
  const auto order = [&](std::size_t first) {
    return Alternative{
        whole, [=, this] { return std::pair(out_.argument(subject, first), out_.argument(subject, 1 - first)); }};
  };
  std::vector<Alternative> alternatives{order(0)};
  if (symbol.commutative) alternatives.push_back(order(1));
  if (symbol.leftIdentity && shapes_.mayBeIdentity(pattern->arguments[0], pattern->symbol)) {
    alternatives.push_back({out_.getTrue(), [&] { return std::pair(out_.constant(symbol.identity), subject); }});
  }
  if (symbol.rightIdentity && shapes_.mayBeIdentity(pattern->arguments[1], pattern->symbol)) {
    alternatives.push_back({out_.getTrue(), [&] { return std::pair(subject, out_.constant(symbol.identity)); }});
  }
  if (symbol.idempotent) alternatives.push_back({out_.getTrue(), [&] { return std::pair(subject, subject); }});
  matchAlternatives(pattern, alternatives);
}

void Matching::matchAlternatives(const ir::Term& pattern, const std::vector<Alternative>& alternatives) {
  Word index = loop(out_.word(0), out_.word(alternatives.size()));
  Word left = out_.slots();
  Word right = out_.slots();
  Block* chosen = out_.block();
  llvm::SwitchInst* dispatch = out_.CreateSwitch(index, retry);
  for (std::size_t number = 0; number < alternatives.size(); ++number) {
    Block* start = out_.block();
    dispatch->addCase(out_.getInt64(number), start);
    out_.SetInsertPoint(start);
    require(alternatives[number].possible);
    const auto [first, second] = alternatives[number].parts();
    out_.CreateStore(first, left);
    out_.CreateStore(second, right);
    out_.CreateBr(chosen);
  }
  out_.SetInsertPoint(chosen);
  const std::array parts{out_.load(left), out_.load(right)};
  const std::size_t first = pattern->arguments[0]->isVariable() && !pattern->arguments[1]->isVariable() ? 1 : 0;
  matchNow(pattern->arguments[first], parts[first]);
  matchNow(pattern->arguments[1 - first], parts[1 - first]);
}

void Matching::satisfy(const std::vector<ir::Condition>& conditions) {
  for (const ir::Condition& condition : conditions) {
    Word subject = Expressions(out_, scope).evaluate(condition.subject);
    if (condition.kind == ir::Condition::Kind::Rewrite) {
      Word enumeration = out_.callRuntime("rtmcc_reach", {subject});
      subject = generate([&](Word) { return out_.callRuntime("rtmcc_reach_next", {enumeration}); }, rt::nothing);
    }
    if (condition.binds()) {
      match(condition.other, subject);
    } else if (condition.kind == ir::Condition::Kind::HasSort) {
      require(out_.hasSort(subject, condition.sort));
    } else if (out_.catalogue.words.testOf(condition)) {
      Word holds = out_.isTruth(subject, true);
      out_.when(
          out_.CreateNot(out_.CreateOr(holds, out_.isTruth(subject, false))),
          [&] { out_.callRuntime("rtmcc_stuck", {subject}); }, true);
      require(holds);
    } else {
      require(out_.equal(subject, Expressions(out_, scope).evaluate(condition.other)));
    }
  }
}

void attempt(Emitter& out, const std::function<void(Matching&)>& body) {
  Block* after = out.block("otherwise");
  Matching matching(out, after);
  body(matching);
  out.SetInsertPoint(after);
}

}  // namespace rtmcc::codegen
