#pragma once

#include <algorithm>

#include "frontend/automata/translator.h"

// Lowers RT-DEVS to timed automata. An atomic model is one automaton with one clock. An output never waits for a
// receiver, so each value of each port is a broadcast channel, and a coupling only says who listens to it.
namespace rtmcc::frontend::automata {

/// The first part that is a use of this rule, or null.
inline const Syntax* partOf(const Syntax& syntax, std::string_view rule) {
  const auto found = std::ranges::find(syntax.parts, rule, &Syntax::rule);
  return found == syntax.parts.end() ? nullptr : &*found;
}

/// The ports of all models, and the couplings between them.
class Wiring {
 public:
  struct Port {
    const Scope* owner;
    bool isInput;
    Term channels;
  };

  explicit Wiring(Translator& translator) : translator_(translator), network_(translator.network) {}

  void addPort(const Syntax& port, bool isInput, Scope& members, bool isAtomic);
  void connect(const Syntax& from, const Syntax& to, const Scope& scope, const Scope& coupled);
  /// Lets anything arrive at the inputs of the top model at any time, and tells properties what feeds each port.
  void finish(const Scope& top, const ir::Location& location);

  const Port& portOf(const Syntax& expr, const Scope& scope);
  [[nodiscard]] std::int32_t channelAt(const Port& port, std::int64_t at) const;
  /// The outputs of atomic models that reach a channel.
  [[nodiscard]] std::vector<std::int64_t> sourcesOf(std::int64_t channel) const;

 private:
  void addWorld(const Scope& top, const ir::Location& location);

  Translator& translator_;
  Network& network_;
  /// By their first cell.
  std::map<std::int64_t, Port> ports_;
  /// For each channel on which no atomic model sends, those that are coupled to it.
  std::map<std::int64_t, std::vector<std::int64_t>> listeners_;
};

/// Turns the states and transitions of an atomic model into those of its process, once the wiring is finished.
void addBehaviour(const Syntax& model, Scope& members, Process& process, Wiring& wiring, Translator& translator);

}  // namespace rtmcc::frontend::automata
