// Lowers RT-DEVS to timed automata. An atomic model is one automaton with one clock. An output never waits for a
// receiver, so each value of each port is a broadcast channel, and a coupling only says who listens to it.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "frontend/automata/readers.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

/// Read with `Item` and `CAPACITY` in scope. Unused places hold one value, so that equal queues are equal states.
constexpr const char* queueText = R"(
int[0,CAPACITY] length;
int size() { return length; }
bool empty() { return length == 0; }
Item front() { int[1,CAPACITY] needed = length; return items[0]; }
Item back() { return items[length - 1]; }
void push(Item item) { items[length] = item; length++; }
void pop() { length--; for (i : int[0,CAPACITY - 1]) items[i] = i < length ? items[i + 1] : BLANK; }
)";

Syntax named(const Token& name) { return {"expr", {name}, {}, true, name.location}; }

Syntax applied(const Syntax& left, const std::string& sign, const Syntax& right) {
  return {"expr", {{sign, right.location}}, {left, right}, false, right.location};
}

const Syntax* partOf(const Syntax& syntax, std::string_view rule) {
  const auto found = std::ranges::find(syntax.parts, rule, &Syntax::rule);
  return found == syntax.parts.end() ? nullptr : &*found;
}

bool mentionsElapsed(const Syntax& syntax) {
  return syntax.has("elapsed") || std::ranges::any_of(syntax.parts, mentionsElapsed);
}

class Reader {
 public:
  explicit Reader(Translator& translator) : translator_(translator), network_(translator.network) {}

  void run(const Syntax& file) {
    for (const Syntax& part : file.parts) {
      if (part.rule != "atomicModel" && part.rule != "coupledModel") {
        declare(part, translator_.globals);
      } else if (!models_.emplace(part.word(1), &part).second) {
        throw ir::InputError(part.words[1].location, fmt::format("`{}` is declared twice", part.word(1)));
      }
    }
    const Token& top = file.words[file.words.size() - 2];
    const bool isAtomic = modelOf(top).rule == "atomicModel";
    Scope& members = isAtomic ? translator_.addProcess(top, translator_.globals) : translator_.system;
    build(modelOf(top), members, false);
    addWorld(members, top.location);
    for (const auto& [channel, port] : listeners_) translator_.aliases[channel] = sourcesOf(channel);
    for (const Atomic& atomic : atomics_) addTransitions(atomic);
  }

 private:
  struct Port {
    const Scope* owner;
    bool isInput;
    Term channels;
  };

  struct Atomic {
    const Syntax* model;
    Scope* members;
    std::size_t process;
  };

  [[nodiscard]] const Syntax& modelOf(const Token& name) const {
    if (!models_.contains(name.text))
      throw ir::InputError(name.location, fmt::format("there is no model `{}`", name.text));
    return *models_.at(name.text);
  }

  void declare(const Syntax& part, Scope& scope) {
    if (part.rule == "declaration") translator_.declare(part[0], scope);
    if (part.rule != "queueDeclaration") return;
    const Token& name = part.words[1];
    const TypePtr item = translator_.type(part[0], scope);
    if (!item->isNumber()) throw ir::InputError(part[0].location, "a queue holds numbers or truth values");
    const std::int64_t capacity = translator_.constant(part[1], scope);
    Scope& members = translator_.addScope(translator_.builtIn, scope.prefix() + name.text + ".");
    members.declare({"Item", name.location}, {Term::Kind::Type, item});
    members.declare({"CAPACITY", name.location}, valueTerm(m::number(capacity)));
    const std::int64_t blank = std::clamp<std::int64_t>(0, item->range.low, item->range.high);
    members.declare({"BLANK", name.location}, valueTerm(m::number(blank)));
    const TypePtr items = arrayType(item, {0, capacity - 1}, part[1].location);
    translator_.define({"items", name.location}, items, members, std::vector(capacity, blank));
    // An overflow, or a look into an empty queue, is reported at the queue's declaration.
    const SourcePtr text = decodeSource("", queueText);
    std::vector<Token> words = Scanner(text).words({{0, text->text.size()}}, Dialect::Uppaal);
    for (Token& word : words) word.location = name.location;
    for (const Syntax& each : parse(words, Start::Declarations, Dialect::Uppaal, name.location).parts)
      translator_.declare(each[0], members);
    scope.declare(name, {.kind = Term::Kind::Process, .members = &members});
  }

  void addPorts(const Syntax& ports, Scope& members, bool isAtomic) {
    for (const Syntax& port : ports.parts) {
      Type channel = *plainType(Type::Kind::Channel);
      channel.broadcast = true;
      TypePtr type = std::make_shared<const Type>(channel);
      if (!port.parts.empty())
        type = arrayType(type, translator_.domain(translator_.type(port[0], members), port[0].location), port.location);
      translator_.define(port.words[0], type, members, {});
      const Port added{&members, ports.word() == "in", *members.find(port.word())};
      ports_.emplace(added.channels.expr->value, added);
      for (std::int64_t at = 0; (added.isInput || !isAtomic) && at < type->cells; ++at)
        listeners_[channelAt(added, at)];
    }
  }

  [[nodiscard]] std::int32_t channelAt(const Port& port, std::int64_t at) const {
    return network_.cells[port.channels.expr->value + at].initial;
  }

  const Port& portOf(const Syntax& expr, const Scope& scope) {
    const Term term = translator_.pureTerm(expr, scope);
    const auto found =
        term.kind == Term::Kind::Variable && constantOf(term.expr) ? ports_.find(term.expr->value) : ports_.end();
    if (found == ports_.end() || found->second.channels.type != term.type)
      throw ir::InputError(expr.location, "a port is needed here");
    return found->second;
  }

  void connect(const Syntax& from, const Syntax& to, const Scope& scope, const Scope& coupled) {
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
    for (std::int64_t at = 0; at < sent.cells; ++at)
      listeners_[channelAt(target, taken.element ? at + sent.range.low - taken.range.low : 0)].push_back(
          channelAt(source, at));
  }

  /// The outputs of atomic models that reach a channel.
  [[nodiscard]] std::vector<std::int64_t> sourcesOf(std::int64_t channel) const {
    std::vector<std::int64_t> sources;
    std::set<std::int64_t> seen;
    for (std::vector waiting{channel}; !waiting.empty();) {
      const std::int64_t next = waiting.back();
      waiting.pop_back();
      if (!seen.insert(next).second) continue;
      if (listeners_.contains(next)) {
        std::ranges::copy(listeners_.at(next), std::back_inserter(waiting));
      } else {
        sources.push_back(next);
      }
    }
    return sources;
  }

  /// Anything may arrive at the inputs of the whole system, at any time.
  void addWorld(const Scope& top, const ir::Location& location) {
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

  void addComponent(const Syntax& component, Scope& parent, bool environment) {
    const Token& name = component.words[1];
    const Syntax* binding = partOf(component, "binding");
    const Syntax& model = modelOf(component.words[binding != nullptr ? 5 : 3]);
    Scope* family = binding != nullptr ? &translator_.addScope(parent, "") : nullptr;
    if (family != nullptr) parent.declare(name, {.kind = Term::Kind::Family, .members = family});
    translator_.forEachChoice({binding, binding != nullptr ? 1U : 0U}, parent, [&](const Scope& scope) {
      const std::string index = family != nullptr ? std::to_string(scope.find(binding->word())->expr->value) : "";
      const std::string path = parent.prefix() + name.text + (family != nullptr ? "[" + index + "]" : "");
      Scope& members = translator_.addScope(translator_.globals, path + ".");
      if (model.rule == "atomicModel") network_.processes.emplace_back().name = path;
      (family != nullptr ? *family : parent)
          .declare({family != nullptr ? index : name.text, name.location},
                   {.kind = Term::Kind::Process, .members = &members});
      bind(model, component, scope, members);
      build(model, members, environment || component.word() == "environment");
    });
  }

  void bind(const Syntax& model, const Syntax& component, const Scope& outer, Scope& members) {
    const auto listed = [](const Syntax* list) {
      return list != nullptr ? std::span(list->parts) : std::span<const Syntax>();
    };
    const std::span<const Syntax> parameters = listed(partOf(model, "parameters"));
    const std::span<const Syntax> arguments = listed(partOf(component, "exprs"));
    if (parameters.size() != arguments.size())
      throw ir::InputError(component.location,
                           fmt::format("`{}` takes {} arguments", model.word(1), parameters.size()));
    for (std::size_t at = 0; at < parameters.size(); ++at) {
      if (parameters[at].has("&")) throw ir::InputError(parameters[at].location, "models share only global variables");
      const TypePtr type =
          translator_.withDimensions(translator_.type(parameters[at][0], members), parameters[at][1], members);
      translator_.define(
          parameters[at].words.back(), type, members,
          translator_.initialValues(translator_.pureTerm(arguments[at], outer), type, arguments[at].location));
    }
  }

  /// An atomic model is the last process.
  void build(const Syntax& model, Scope& members, bool environment) {
    const bool isAtomic = model.rule == "atomicModel";
    if (!building_.insert(&model).second) throw ir::InputError(model.words[1].location, "this model contains itself");
    for (const Syntax& part : model.parts) {
      declare(part, members);
      if (part.rule == "ports") addPorts(part, members, isAtomic);
      if (part.rule == "component") addComponent(part, members, environment);
      if (part.rule != "coupling") continue;
      const std::size_t bindings = part.parts.size() - 2;
      translator_.forEachChoice(std::span(part.parts).first(bindings), members, [&](const Scope& scope) {
        connect(part[bindings], part[bindings + 1], scope, members);
      });
    }
    building_.erase(&model);
    if (!isAtomic) return;
    network_.processes.back().environment = environment;
    atomics_.push_back({&model, &members, network_.processes.size() - 1});
  }

  /// The least time in each state, or -1 for a passive one. Declares the clock if anything needs it.
  std::vector<std::int64_t> addStates(const Atomic& atomic, Process& process) {
    Scope& members = *atomic.members;
    const auto clock = [&] {
      const Token name{"elapsed", atomic.model->location};
      if (members.find(name.text) == nullptr) translator_.define(name, plainType(Type::Kind::Clock), members, {});
      return named(name);
    };
    if (mentionsElapsed(*atomic.model)) clock();
    std::vector<std::int64_t> least;
    for (const Syntax& state : atomic.model->parts) {
      if (state.rule != "phase") continue;
      if (state.has("initial")) process.initial.push_back(process.places.size());
      Place& place = process.places.emplace_back();
      place.name = state.word(state.has("initial") ? 2 : 1);
      least.push_back(state.parts.empty() ? -1 : translator_.constant(state[0], members));
      const std::int64_t most = state.parts.size() > 1 ? translator_.constant(state[1], members) : INT64_MAX;
      if (!state.parts.empty() && (least.back() < 0 || least.back() > most))
        throw ir::InputError(state.location, "a state's interval is [a, b] with 0 <= a <= b");
      if (least.back() > 0) clock();
      place.committed = most == 0;
      if (most != 0 && most != INT64_MAX)
        place.invariant = translator_.invariant(std::vector{applied(clock(), "<=", state[1])}, members);
    }
    if (process.initial.size() > 1)
      throw ir::InputError(atomic.model->words[1].location, "only one state can be initial");
    return least;
  }

  void addTransitions(const Atomic& atomic) {
    Process& process = network_.processes[atomic.process];
    const std::vector<std::int64_t> least = addStates(atomic, process);
    for (const Syntax& transition : atomic.model->parts) {
      if (transition.rule == "externalStep") addExternal(transition, process, *atomic.members);
      if (transition.rule != "internalStep") continue;
      const ir::Location& location = transition.words[1].location;
      const std::int64_t wait = least[placeOf(process, transition.words[1])];
      if (wait < 0)
        throw ir::InputError(location,
                             "a passive state has no internal transition; give it an interval such as [0, inf]");
      std::vector<Syntax> guard;
      if (wait > 0)
        guard.push_back(applied(named({"elapsed", location}), ">=", named({std::to_string(wait), location})));
      const Syntax* output = partOf(transition, "sending");
      addEdges(transition, process, *atomic.members, guard, output != nullptr ? Role::Send : Role::Internal,
               {output != nullptr ? outputChannel(*output, *atomic.members) : Code{-1}});
    }
    translator_.finishProcess(process, *atomic.members, atomic.model->words[1].location);
  }

  Code outputChannel(const Syntax& output, const Scope& members) {
    const Syntax name = named(output.words[1]);
    const Port& port = portOf(name, members);
    if (port.isInput || port.owner != &members) throw ir::InputError(name.location, "this is not an output port");
    if (output.parts.empty() == port.channels.type->isCompound())
      throw ir::InputError(name.location,
                           output.parts.empty() ? "this port needs a value" : "this port carries no value");
    return translator_.machine.compile(
        translator_.load(translator_.pureTerm(output.parts.empty() ? name : applied(name, "[", output[0]), members)));
  }

  void addExternal(const Syntax& transition, Process& process, const Scope& members) {
    const Syntax& input = transition[0];
    const Port& port = portOf(named(input.words[1]), members);
    if (!port.isInput || port.owner != &members)
      throw ir::InputError(input.words[1].location, "this is not an input port");
    if (input.has("(") && !port.channels.type->element)
      throw ir::InputError(input.location, "this port carries no value");
    for (std::int64_t at = 0; at < port.channels.type->cells; ++at) {
      Scope scope(&members, members.prefix());
      if (input.has("(")) scope.declare(input.words[3], valueTerm(m::number(port.channels.type->range.low + at)));
      std::vector<Code> channels;
      for (const std::int64_t source : sourcesOf(channelAt(port, at)))
        channels.push_back({static_cast<std::int32_t>(source)});
      addEdges(transition, process, scope, {}, Role::Receive, channels);
    }
  }

  void addEdges(const Syntax& transition, Process& process, const Scope& scope, std::vector<Syntax> guard, Role role,
                const std::vector<Code>& channels) {
    if (const Syntax* condition = partOf(transition, "proviso")) guard.push_back((*condition)[0]);
    Syntax effect{"block", {}, {}, false, transition.location};
    if (const Syntax* block = partOf(transition, "block")) effect.parts.push_back(*block);
    if (std::ranges::count(network_.clocks, process.name + ".elapsed") > 0)
      effect.parts.push_back(applied(named({"elapsed", transition.location}), "=", named({"0", transition.location})));
    const Code update = translator_.machine.compile(translator_.update(effect, scope));
    Place& source = process.places[placeOf(process, transition.words[1])];
    const std::uint32_t target = placeOf(process, transition.words[3]);
    const std::uint32_t passage = translator_.machine.cite({transition.location, transition.lastLine, ""});
    for (const Condition& condition : translator_.guards(guard, scope)) {
      for (const Code channel : channels) source.edges.push_back({target, condition, role, channel, update, passage});
    }
  }

  Translator& translator_;
  Network& network_;
  std::map<std::string, const Syntax*> models_;
  std::set<const Syntax*> building_;
  /// By their first cell.
  std::map<std::int64_t, Port> ports_;
  /// For each channel on which no atomic model sends, those that are coupled to it.
  std::map<std::int64_t, std::vector<std::int64_t>> listeners_;
  std::vector<Atomic> atomics_;
};

}  // namespace

void readDevs(const SourcePtr& source, Translator& translator) {
  const std::vector<Token> words = Scanner(source).words({{0, source->text.size()}}, Dialect::Devs);
  Reader(translator).run(parse(words, Start::Devs, Dialect::Devs, {source}));
}

}  // namespace rtmcc::frontend::automata
