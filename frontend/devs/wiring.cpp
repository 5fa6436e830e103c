#include <set>

#include "frontend/devs/devs.h"

namespace rtmcc::frontend::automata {

void Wiring::addPort(const Syntax& port, bool isInput, Scope& members, bool isAtomic) {
  Type channel = *plainType(Type::Kind::Channel);
  channel.broadcast = true;
  TypePtr type = std::make_shared<const Type>(channel);
  if (!port.parts.empty())
    type = arrayType(type, translator_.domain(translator_.type(port[0], members), port[0].location), port.location);
  translator_.define(port.words[0], type, members, {});
  const Port added{&members, isInput, *members.find(port.word())};
  ports_.emplace(added.channels.expr->value, added);
  for (std::int64_t at = 0; (isInput || !isAtomic) && at < type->cells; ++at) listeners_[channelAt(added, at)];
}

std::int32_t Wiring::channelAt(const Port& port, std::int64_t at) const {
  return network_.cells[port.channels.expr->value + at].initial;
}

const Wiring::Port& Wiring::portOf(const Syntax& expr, const Scope& scope) {
  const Term term = translator_.pureTerm(expr, scope);
  const auto found =
      term.kind == Term::Kind::Variable && constantOf(term.expr) ? ports_.find(term.expr->value) : ports_.end();
  if (found == ports_.end() || found->second.channels.type != term.type)
    throw ir::InputError(expr.location, "a port is needed here");
  return found->second;
}

void Wiring::connect(const Syntax& from, const Syntax& to, const Scope& scope, const Scope& coupled) {
  const Port& source = portOf(from, scope);
  const Port& target = portOf(to, scope);
  if (source.isInput != (source.owner == &coupled))
    throw ir::InputError(from.location, "a coupling starts at a component's output, or at this model's input");
  if (target.isInput == (target.owner == &coupled))
    throw ir::InputError(to.location, "a coupling ends at a component's input, or at this model's output");
  if (source.owner == target.owner && source.owner != &coupled)
    throw ir::InputError(to.location, "a component cannot be coupled to itself");
  const Type& sent = *source.channels.type;
  const Type& taken = *target.channels.type;
  if (taken.element && (!sent.element || sent.range.low < taken.range.low || sent.range.high > taken.range.high))
    throw ir::InputError(to.location, "this port needs a value, and must accept every one that the other can send");
  translator_.spend(sent.cells, to.location);
  for (std::int64_t at = 0; at < sent.cells; ++at)
    listeners_[channelAt(target, taken.element ? at + sent.range.low - taken.range.low : 0)].push_back(
        channelAt(source, at));
}

std::vector<std::int64_t> Wiring::sourcesOf(std::int64_t channel) const {
  std::vector<std::int64_t> sources;
  std::set<std::int64_t> seen;
  for (std::vector waiting{channel}; !waiting.empty();) {
    const std::int64_t next = waiting.back();
    waiting.pop_back();
    translator_.spend(1, translator_.machine.origin);
    if (!seen.insert(next).second) continue;
    if (listeners_.contains(next)) {
      std::ranges::copy(listeners_.at(next), std::back_inserter(waiting));
    } else {
      sources.push_back(next);
    }
  }
  return sources;
}

void Wiring::addWorld(const Scope& top, const ir::Location& location) {
  Place anywhere{"any", false, false, {}, {}, {}};
  for (const auto& [cell, port] : ports_) {
    for (std::int64_t at = 0; port.owner == &top && port.isInput && at < port.channels.type->cells; ++at) {
      listeners_.erase(channelAt(port, at));
      anywhere.edges.push_back({0, {}, Role::Send, {channelAt(port, at)}});
    }
  }
  if (anywhere.edges.empty()) return;
  Scope& members = translator_.addProcess({"environment", location}, translator_.globals);
  network_.processes.back() = {"environment", 0, 0, {anywhere}, {0}, true};
  translator_.finishProcess(network_.processes.back(), members, location);
}

void Wiring::finish(const Scope& top, const ir::Location& location) {
  addWorld(top, location);
  for (const auto& [channel, coupled] : listeners_) translator_.aliases[channel] = sourcesOf(channel);
}

}  // namespace rtmcc::frontend::automata
