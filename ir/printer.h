#pragma once

#include <string>

#include "ir/program.h"

namespace rtmcc::ir {

/// A term in the model's own syntax. Explicit style also writes each variable's sort.
std::string toText(const Signature& signature, const Term& term, PrintStyle style = PrintStyle::Natural);

/// A statement in Maude's syntax. `keyword` is `eq`, `mb` or `rl`.
std::string toText(const Signature& signature, const Statement& statement, const std::string& keyword,
                   PrintStyle style);

/// An operator's declaration in Maude's syntax.
std::string toText(const Signature& signature, SymbolId id, const Declaration& declaration);

/// The declarations of sorts and subsorts, and of operators, less those that Maude itself provides.
std::string sortDeclarations(const Signature& signature);
std::string operatorDeclarations(const Signature& signature);
/// The memberships and equations, with the same exception.
std::string equationalStatements(const Theory& theory, PrintStyle style);

/// A strategy as a property file spells it, such as `max def 1`.
std::string toText(const Signature& signature, const Sampling& sampling);

/// A query's reductions, a phrase each.
std::vector<std::string> reductionTexts(const Signature& signature, const Query& query);

/// The whole IR, for `--emit=ir`.
std::string toText(const Program& program);

/// The slots and actions of each query, for `--emit=layout`.
std::string layoutText(const Program& program);

/// The sampled model and its queries in Core Maude, for `--emit=maude`. Needs the passes up to `atoms`.
std::string maudeText(const Program& program);

}  // namespace rtmcc::ir
