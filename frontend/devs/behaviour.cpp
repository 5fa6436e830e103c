#include "frontend/devs/devs.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

Syntax named(const Token& name) { return {"expr", {name}, {}, true, name.location}; }

Syntax applied(const Syntax& left, const std::string& sign, const Syntax& right) {
  return {"expr", {{sign, right.location}}, {left, right}, false, right.location};
}

bool mentionsElapsed(const Syntax& syntax) {
  return syntax.has("elapsed") || std::ranges::any_of(syntax.parts, mentionsElapsed);
}

class BehaviourReader {
 public:
  BehaviourReader(const Syntax& model, Scope& members, Process& process, Wiring& wiring, Translator& translator)
      : model_(model),
        members_(members),
        process_(process),
        wiring_(wiring),
        translator_(translator),
        places_(process.name) {}

  void run() {
    if (members_.find("elapsed") != nullptr)
      throw ir::InputError(model_.words[1].location,
                           "`elapsed` is this model's clock, so it cannot name a variable, a parameter or a port");
    if (mentionsElapsed(model_)) clock();
    for (const Syntax& state : model_.parts) {
      if (state.rule == "phase") addState(state);
    }
    if (process_.initial.size() > 1) throw ir::InputError(model_.words[1].location, "only one state can be initial");
    for (const Syntax& transition : model_.parts) {
      if (transition.rule == "externalStep") translator_.attempt([&] { addExternal(transition); });
      if (transition.rule == "internalStep") translator_.attempt([&] { addInternal(transition); });
    }
    translator_.finishProcess(process_, members_, model_.words[1].location);
  }

 private:
  /// Declares the clock when it is first needed.
  Syntax clock() {
    const Token name{"elapsed", model_.location};
    if (members_.find(name.text) == nullptr) translator_.define(name, plainType(Type::Kind::Clock), members_, {});
    return named(name);
  }

  void addState(const Syntax& state) {
    const Token& name = state.words[state.has("initial") ? 2 : 1];
    const std::uint32_t number = places_.add(name);
    if (state.has("initial")) process_.initial.push_back(number);
    Place& place = process_.places.emplace_back();
    place.name = name.text;
    std::int64_t& least = leastTimes_.emplace_back(state.parts.empty() ? -1 : 0);
    if (state.parts.empty()) return;
    translator_.attempt([&] {
      const std::int64_t first = translator_.constant(state[0], members_);
      const std::int64_t most = state.parts.size() > 1 ? translator_.constant(state[1], members_) : INT64_MAX;
      if (first < 0 || first > most)
        throw ir::InputError(state.location, "a state's interval is [a, b] with 0 <= a <= b");
      least = first;
      if (least > 0) clock();
      place.committed = most == 0;
      if (most != 0 && most != INT64_MAX)
        place.invariant = translator_.invariant(std::vector{applied(clock(), "<=", state[1])}, members_);
    });
  }

  void addInternal(const Syntax& transition) {
    const ir::Location& location = transition.words[1].location;
    const std::int64_t wait = leastTimes_[places_.find(transition.words[1])];
    if (wait < 0)
      throw ir::InputError(location,
                           "a passive state has no internal transition; give it an interval such as [0, inf]");
    std::vector<Syntax> guard;
    if (wait > 0) guard.push_back(applied(named({"elapsed", location}), ">=", named({std::to_string(wait), location})));
    const Syntax* output = partOf(transition, "sending");
    addEdges(transition, members_, guard, output != nullptr ? Role::Send : Role::Internal,
             {output != nullptr ? outputChannel(*output) : Code{-1}});
  }

  Code outputChannel(const Syntax& output) {
    const Syntax name = named(output.words[1]);
    const Wiring::Port& port = wiring_.portOf(name, members_);
    if (port.isInput || port.owner != &members_) throw ir::InputError(name.location, "this is not an output port");
    if (output.parts.empty() == port.channels.type->isCompound())
      throw ir::InputError(name.location,
                           output.parts.empty() ? "this port needs a value" : "this port carries no value");
    return translator_.machine.compile(
        translator_.load(translator_.pureTerm(output.parts.empty() ? name : applied(name, "[", output[0]), members_)));
  }

  void addExternal(const Syntax& transition) {
    const Syntax& input = transition[0];
    const Wiring::Port& port = wiring_.portOf(named(input.words[1]), members_);
    if (!port.isInput || port.owner != &members_)
      throw ir::InputError(input.words[1].location, "this is not an input port");
    if (input.has("(") && !port.channels.type->element)
      throw ir::InputError(input.location, "this port carries no value");
    for (std::int64_t at = 0; at < port.channels.type->cells; ++at) {
      Scope scope(&members_, members_.prefix());
      if (input.has("(")) scope.declare(input.words[3], valueTerm(m::number(port.channels.type->range.low + at)));
      std::vector<Code> channels;
      for (const std::int64_t source : wiring_.sourcesOf(wiring_.channelAt(port, at)))
        channels.push_back({static_cast<std::int32_t>(source)});
      addEdges(transition, scope, {}, Role::Receive, channels);
    }
  }

  void addEdges(const Syntax& transition, const Scope& scope, std::vector<Syntax> guard, Role role,
                const std::vector<Code>& channels) {
    if (const Syntax* condition = partOf(transition, "proviso")) guard.push_back((*condition)[0]);
    Syntax effect{"block", {}, {}, false, transition.location};
    if (const Syntax* block = partOf(transition, "block")) effect.parts.push_back(*block);
    if (std::ranges::count(translator_.network.clocks, process_.name + ".elapsed") > 0)
      effect.parts.push_back(applied(named({"elapsed", transition.location}), "=", named({"0", transition.location})));
    const Code update = translator_.machine.compile(translator_.update(effect, scope));
    Place& source = process_.places[places_.find(transition.words[1])];
    const std::uint32_t target = places_.find(transition.words[3]);
    const std::uint32_t passage = translator_.machine.cite({transition.location, transition.lastLine, ""});
    for (const Condition& condition : translator_.guards(guard, scope)) {
      translator_.spend(std::ssize(channels), transition.location);
      for (const Code channel : channels) source.edges.push_back({target, condition, role, channel, update, passage});
    }
  }

  const Syntax& model_;
  Scope& members_;
  Process& process_;
  Wiring& wiring_;
  Translator& translator_;
  PlaceNumbers places_;
  /// The least time in each state, or -1 for a passive one.
  std::vector<std::int64_t> leastTimes_;
};

}  // namespace

void addBehaviour(const Syntax& model, Scope& members, Process& process, Wiring& wiring, Translator& translator) {
  BehaviourReader(model, members, process, wiring, translator).run();
}

}  // namespace rtmcc::frontend::automata
