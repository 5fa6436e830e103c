// Makes the processes of an UPPAAL document from its templates.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "frontend/uppaal/document.h"
#include "frontend/uppaal/reader.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

constexpr std::int64_t mostInstances = 10'000;

/// What UPPAAL declares before every model.
constexpr const char* prelude = R"(
const int INT8_MIN = -128, INT8_MAX = 127, UINT8_MAX = 255, INT16_MIN = -32768, INT16_MAX = 32767,
  UINT16_MAX = 65535, INT32_MAX = 2147483647, INT32_MIN = -INT32_MAX - 1;
typedef int[INT8_MIN, INT8_MAX] int8_t;
typedef int[0, UINT8_MAX] uint8_t;
typedef int[INT16_MIN, INT16_MAX] int16_t;
typedef int[0, UINT16_MAX] uint16_t;
typedef int[INT32_MIN, INT32_MAX] int32_t;
int abs(const int value) { return value < 0 ? -value : value; }
)";

class SystemBuilder {
 public:
  SystemBuilder(const Document& document, Translator& translator)
      : document_(document), translator_(translator), network_(translator.network) {}

  void run() {
    for (const Document::Template& each : document_.templates) addMaker(each.name, {&each, nullptr});
    const SourcePtr builtIn = decodeSource("UPPAAL's built-in declarations", prelude);
    const std::vector<Token> words = Scanner(builtIn).words(Dialect::Uppaal);
    readDeclarations(parse(words, Start::Declarations, Dialect::Uppaal, {builtIn}), translator_.builtIn);
    readDeclarations(document_.declarations, translator_.globals);
    readDeclarations(document_.system, translator_.declared);
    if (systemLine_ == nullptr) throw ir::InputError(document_.system.location, "the model has no `system` line");
    for (std::uint32_t level = 0; level < systemLine_->parts.size(); ++level) {
      for (const Syntax& reference : (*systemLine_)[level].parts)
        translator_.attempt([&] { addProcesses(reference.words[0], level); });
      network_.hasPriorities = network_.hasPriorities || level > 0;
    }
    for (std::size_t index = 0; index < network_.channels.size(); ++index) {
      const auto found = priorities_.find(static_cast<std::int64_t>(index));
      network_.channels[index].priority = found == priorities_.end() ? network_.defaultPriority : found->second;
    }
  }

 private:
  /// A template, or an `instance` that gives arguments to another maker.
  struct Maker {
    const Document::Template* base;
    const Syntax* instance;

    [[nodiscard]] std::span<const Syntax> parameters() const {
      if (base != nullptr) return base->parameters.parts;
      return instance->parts.size() > 1 ? std::span((*instance)[0].parts) : std::span<const Syntax>();
    }
  };

  struct Argument {
    Term term;
    ir::Location location;
  };

  void addMaker(const Token& name, Maker maker) {
    if (!makers_.emplace(name.text, maker).second) throw declaredTwice(name);
  }

  [[nodiscard]] Maker makerOf(const Token& name) const {
    if (const auto found = makers_.find(name.text); found != makers_.end()) return found->second;
    if (faultyMakers_.contains(name.text)) throw ir::followUpError();
    throw ir::InputError(
        name.location, fmt::format("there is no template `{}`{}", name.text, suggestionAmongKeys(name.text, makers_)));
  }

  void readDeclarations(const Syntax& declarations, Scope& scope) {
    for (const Syntax& part : declarations.parts) {
      if (part.rule == "declaration") {
        translator_.attemptDeclaration(part[0], scope);
      } else if (part.rule == "priorities") {
        translator_.attempt([&] { readPriorities(part, scope); });
      } else if (part.rule != "ignored" && &scope != &translator_.declared && &scope != &translator_.globals) {
        throw ir::InputError(part.location, "this belongs in the system declarations");
      } else if (part.rule == "system") {
        if (std::exchange(systemLine_, &part) != nullptr) throw ir::InputError(part.location, "a second `system` line");
      } else if (part.rule == "instance" && !translator_.attempt([&] { addInstance(part); })) {
        faultyMakers_.insert(part.word());
      }
    }
  }

  void addInstance(const Syntax& instance) {
    const Syntax& call = instance.parts.back();
    if (call.word() != "(" || call.startsWithWord || !call[0].parts.empty())
      throw ir::InputError(call.location, "a template with its arguments is needed here");
    static_cast<void>(makerOf(call[0].words[0]));
    addMaker(instance.words[0], {nullptr, &instance});
  }

  void readPriorities(const Syntax& levels, const Scope& scope) {
    network_.hasPriorities = true;
    for (std::uint32_t level = 1; level <= levels.parts.size(); ++level) {
      for (const Syntax& reference : levels[level - 1].parts) {
        if (reference.word() == "default") {
          network_.defaultPriority = level;
          continue;
        }
        Syntax expr{"expr", {reference.words[0]}, {}, true, reference.location};
        for (const Syntax& index : reference.parts)
          expr = {"expr", {reference.words[1]}, {expr, index}, false, reference.location};
        const Term term = translator_.pureTerm(expr, scope);
        if (term.kind != Term::Kind::Variable || !constantOf(term.expr) ||
            leavesOf(term.type)[0].type->kind != Type::Kind::Channel) {
          throw ir::InputError(reference.location, "a channel with constant indices is needed here");
        }
        for (std::int64_t at = 0; at < term.type->cells; ++at)
          priorities_[network_.cells[term.expr->value + at].initial] = level;
      }
    }
  }

  /// One process for each value of the parameters that are still free.
  void addProcesses(const Token& name, std::uint32_t priority) {
    const Maker maker = makerOf(name);
    std::vector<std::vector<std::int64_t>> choices{{}};
    for (const Syntax& parameter : maker.parameters()) {
      if (parameter.has("&") || !parameter[1].parts.empty())
        throw ir::InputError(name.location,
                             fmt::format("`{}` needs an argument for `{}`", name.text, parameter.words.back().text));
      const Range range = translator_.domain(translator_.type(parameter[0], translator_.declared), parameter.location);
      if (std::ssize(choices) * (range.high - range.low + 1) > mostInstances)
        throw ir::LimitError(name.location,
                             fmt::format("this makes too many processes; the limit is {}", mostInstances));
      for (const std::vector<std::int64_t>& choice : std::exchange(choices, {})) {
        for (std::int64_t value = range.low; value <= range.high; ++value)
          choices.emplace_back(choice).push_back(value);
      }
    }
    if (!maker.parameters().empty()) translator_.system.declare(name, {.kind = Term::Kind::Family});
    for (const std::vector<std::int64_t>& choice : choices) {
      std::vector<Argument> arguments;
      arguments.reserve(choice.size());
      for (const std::int64_t value : choice) arguments.push_back({valueTerm(m::number(value)), name.location});
      const std::string full = choice.empty() ? name.text : fmt::format("{}({})", name.text, fmt::join(choice, ","));
      instantiate({full, name.location}, maker, arguments, name.location);
      network_.processes.back().priority = priority;
    }
  }

  void bind(std::span<const Syntax> parameters, const std::vector<Argument>& arguments, Scope& scope,
            const ir::Location& location) {
    if (parameters.size() != arguments.size())
      throw ir::InputError(location, fmt::format("this template takes {} arguments", parameters.size()));
    for (std::size_t at = 0; at < parameters.size(); ++at) {
      const Token& name = parameters[at].words.back();
      auto [term, place] = arguments[at];
      const TypePtr type =
          translator_.withDimensions(translator_.type(parameters[at][0], scope), parameters[at][1], scope);
      const bool refers = parameters[at].has("&") || !leavesOf(type)[0].type->isNumber();
      if (!refers || (type->constant && term.kind == Term::Kind::Value)) {
        translator_.define(name, type, scope, translator_.initialValues(term, type, place));
        continue;
      }
      if (term.kind != Term::Kind::Variable || !sameShape(*type, *term.type))
        throw ir::InputError(place, fmt::format("`{}` needs a variable of its type", name.text));
      term.expr = m::number(evaluate(translator_.machine, term.expr, place));
      term.readOnly = term.readOnly || type->constant;
      scope.declare(name, term);
    }
  }

  void instantiate(const Token& name, Maker maker, const std::vector<Argument>& arguments,
                   const ir::Location& location) {
    if (maker.base == nullptr) {
      translator_.spend(1, location);
      Scope scope(&translator_.declared, name.text + ".");
      bind(maker.parameters(), arguments, scope, location);
      const Syntax& call = maker.instance->parts.back();
      std::vector<Argument> passed;
      for (const Syntax& expr : call[1].parts) passed.push_back({translator_.pureTerm(expr, scope), expr.location});
      return instantiate(name, makerOf(call[0].words[0]), passed, call.location);
    }
    Scope& members = translator_.addProcess(name, translator_.globals);
    bind(maker.parameters(), arguments, members, location);
    readDeclarations(maker.base->declarations, members);
    Process& process = network_.processes.back();
    process.initial = {maker.base->initial};
    for (const Document::Place& place : maker.base->places) {
      Place& added = process.places.emplace_back(Place{place.name.text, place.urgent, place.committed, {}, {}, {}});
      translator_.attempt([&] { added.invariant = translator_.invariant(place.invariant.parts, members); });
    }
    for (const Document::Transition& transition : maker.base->transitions) {
      const auto add = [&](const Scope& scope) { addEdges(transition, scope, process.places[transition.source]); };
      translator_.attempt([&] { translator_.forEachChoice(transition.select.parts, members, add); });
    }
    translator_.finishProcess(process, members, maker.base->name.location);
  }

  void addEdges(const Document::Transition& transition, const Scope& scope, Place& source) {
    const std::vector<Condition> guards = translator_.guards(transition.guard.parts, scope);
    if (guards.empty()) return;
    Edge edge;
    edge.target = transition.target;
    edge.quotation = translator_.machine.cite({transition.location, 0, transition.text});
    bool urgent = false;
    if (transition.sync) {
      const Term channel = translator_.pureTerm((*transition.sync)[0], scope);
      if (channel.kind != Term::Kind::Variable || channel.type->kind != Type::Kind::Channel)
        throw ir::InputError(transition.sync->location, "a channel is needed here");
      edge.role = transition.sync->word() == "!" ? Role::Send : Role::Receive;
      edge.channel = translator_.machine.compile(translator_.load(channel));
      urgent = channel.type->urgent;
    }
    edge.update = translator_.machine.compile(translator_.update(transition.update, scope));
    for (const Condition& guard : guards) {
      if (urgent && !guard.comparisons.empty())
        throw ir::InputError(transition.guard.location, "an edge on an urgent channel cannot have a guard on clocks");
      edge.guard = guard;
      source.edges.push_back(edge);
    }
  }

  const Document& document_;
  Translator& translator_;
  Network& network_;
  std::map<std::string, Maker> makers_;
  std::set<std::string> faultyMakers_;
  std::map<std::int64_t, std::uint32_t> priorities_;
  const Syntax* systemLine_ = nullptr;
};

}  // namespace

std::vector<std::vector<Token>> readUppaal(const SourcePtr& source, Translator& translator) {
  const Document document = readDocument(source);
  SystemBuilder(document, translator).run();
  return document.queries;
}

}  // namespace rtmcc::frontend::automata
