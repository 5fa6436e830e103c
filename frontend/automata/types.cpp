#include "frontend/automata/types.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {

TypePtr rangeType(Range range) { return std::make_shared<const Type>(Type{.range = range, .ranged = true}); }

TypePtr plainType(Type::Kind kind) {
  Type type{.kind = kind};
  if (kind == Type::Kind::Bool) type.range = {0, 1};
  if (kind == Type::Kind::Clock || kind == Type::Kind::Channel) type.range = {0, mostCopies};
  return std::make_shared<const Type>(type);
}

TypePtr arrayType(const TypePtr& element, Range indices, const ir::Location& location) {
  const std::int64_t cells = (indices.high - indices.low + 1) * element->cells;
  if (cells < 1 || cells > mostCopies)
    throw ir::InputError(location, fmt::format("an array must hold from 1 to {} values", mostCopies));
  return compoundType(
      {.kind = Type::Kind::Array, .range = indices, .constant = element->constant, .element = element, .cells = cells},
      location);
}

TypePtr withChannelFlags(const TypePtr& type, bool urgent, bool broadcast) {
  if (!urgent && !broadcast) return type;
  Type flagged = *type;
  flagged.urgent = flagged.urgent || urgent;
  flagged.broadcast = flagged.broadcast || broadcast;
  if (flagged.element) flagged.element = withChannelFlags(flagged.element, urgent, broadcast);
  for (auto& [name, field] : flagged.fields) field = withChannelFlags(field, urgent, broadcast);
  return std::make_shared<const Type>(std::move(flagged));
}

TypePtr compoundType(Type type, const ir::Location& location) {
  constexpr int deepestType = 50;
  if (type.element) type.depth = type.element->depth + 1;
  for (const auto& [name, field] : type.fields) type.depth = std::max(type.depth, field->depth + 1);
  if (type.depth > deepestType)
    throw ir::LimitError(location, fmt::format("arrays and records may nest {} deep", deepestType));
  return std::make_shared<const Type>(std::move(type));
}

std::vector<Leaf> leavesOf(const TypePtr& type) {
  if (!type->isCompound()) return {{"", type}};
  std::vector<Leaf> leaves;
  const auto add = [&](const std::string& step, const TypePtr& part) {
    for (const Leaf& leaf : leavesOf(part)) leaves.push_back({step + leaf.path, leaf.type});
  };
  for (const auto& [name, field] : type->fields) add("." + name, field);
  for (std::int64_t index = type->range.low; type->element && index <= type->range.high; ++index)
    add(fmt::format("[{}]", index), type->element);
  return leaves;
}

bool sameShape(const Type& left, const Type& right) {
  if (left.isNumber() && right.isNumber()) return true;
  return left.kind == right.kind && left.cells == right.cells &&
         (!left.element || sameShape(*left.element, *right.element)) &&
         std::ranges::equal(left.fields, right.fields, [](const auto& one, const auto& other) {
           return one.first == other.first && sameShape(*one.second, *other.second);
         });
}

}  // namespace rtmcc::frontend::automata
