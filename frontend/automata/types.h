#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ir/machine/machine.h"

namespace rtmcc::frontend::automata {

using namespace rtmcc::automata;
using ir::machine::Expr;
using ir::machine::Range;

struct Type;
using TypePtr = std::shared_ptr<const Type>;

/// A clock or a channel takes one constant cell that holds its number, so arrays and records of them are nothing new.
struct Type {
  enum class Kind : std::uint8_t { Int, Bool, Clock, Channel, Array, Record, Void };

  Kind kind = Kind::Int;
  /// The values of a number, or the indices of an array.
  Range range{-32768, 32767};
  /// Whether the range was written out.
  bool ranged = false;
  bool constant = false;
  bool urgent = false;
  bool broadcast = false;
  TypePtr element{};
  std::vector<std::pair<std::string, TypePtr>> fields{};
  std::int64_t cells = 1;
  /// How many arrays and records lie inside one another in it.
  int depth = 0;

  [[nodiscard]] bool isNumber() const { return kind <= Kind::Bool; }
  [[nodiscard]] bool isCompound() const { return kind == Kind::Array || kind == Kind::Record; }
};

TypePtr rangeType(Range range);
TypePtr plainType(Type::Kind kind);
TypePtr arrayType(const TypePtr& element, Range indices, const ir::Location& location);

/// The same type, with each channel in it made urgent or broadcast as well.
TypePtr withChannelFlags(const TypePtr& type, bool urgent, bool broadcast);

/// Throws if a type is nested too deeply.
TypePtr compoundType(Type type, const ir::Location& location);

/// One cell of a type, with the indices and fields that lead to it.
struct Leaf {
  std::string path;
  TypePtr type;
};

std::vector<Leaf> leavesOf(const TypePtr& type);
bool sameShape(const Type& left, const Type& right);

/// The most cells of a model, and the most copies that one `select`, quantifier or template may make.
inline constexpr std::int64_t mostCopies = 100'000;

}  // namespace rtmcc::frontend::automata
