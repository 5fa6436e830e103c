// Instantiates the models of an RT-DEVS file, from the top one down.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "frontend/devs/devs.h"
#include "frontend/devs/reader.h"
#include "ir/input_errors.h"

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

class Reader {
 public:
  explicit Reader(Translator& translator)
      : translator_(translator), network_(translator.network), wiring_(translator) {}

  void run(const Syntax& file) {
    for (const Syntax& part : file.parts) {
      if (part.rule != "atomicModel" && part.rule != "coupledModel") {
        declare(part, translator_.globals);
      } else if (!models_.emplace(part.word(1), &part).second) {
        throw declaredTwice(part.words[1]);
      }
    }
    const Token& top = file.words[file.words.size() - 2];
    const bool isAtomic = modelOf(top).rule == "atomicModel";
    Scope& members = isAtomic ? translator_.addProcess(top, translator_.globals) : translator_.system;
    build(modelOf(top), members, false);
    wiring_.finish(members, top.location);
    for (const Atomic& atomic : atomics_) {
      translator_.attempt([&] {
        addBehaviour(*atomic.model, *atomic.members, network_.processes[atomic.process], wiring_, translator_);
      });
    }
  }

 private:
  struct Atomic {
    const Syntax* model;
    Scope* members;
    std::size_t process;
  };

  [[nodiscard]] const Syntax& modelOf(const Token& name) const {
    if (!models_.contains(name.text))
      throw ir::InputError(name.location,
                           fmt::format("there is no model `{}`{}", name.text, suggestionAmongKeys(name.text, models_)));
    return *models_.at(name.text);
  }

  void declare(const Syntax& part, Scope& scope) {
    if (part.rule == "declaration") translator_.attemptDeclaration(part[0], scope);
    if (part.rule == "queueDeclaration" && !translator_.attempt([&] { addQueue(part, scope); }))
      scope.markFaulty(part.word(1));
  }

  void addQueue(const Syntax& part, Scope& scope) {
    const Token& name = part.words[1];
    const TypePtr item = translator_.type(part[0], scope);
    if (!item->isNumber()) throw ir::InputError(part[0].location, "a queue holds numbers or truth values");
    const std::int64_t capacity = translator_.constant(part[1], scope);
    Scope& members = translator_.addScope(translator_.builtIn, scope.prefix() + name.text + ".", name.location);
    members.declare({"Item", name.location}, {Term::Kind::Type, item});
    members.declare({"CAPACITY", name.location}, valueTerm(m::number(capacity)));
    const std::int64_t blank = std::clamp<std::int64_t>(0, item->range.low, item->range.high);
    members.declare({"BLANK", name.location}, valueTerm(m::number(blank)));
    const TypePtr items = arrayType(item, {0, capacity - 1}, part[1].location);
    translator_.define({"items", name.location}, items, members, std::vector(capacity, blank));
    // An overflow, or a look into an empty queue, is reported at the queue's declaration.
    const SourcePtr text = decodeSource("", queueText);
    std::vector<Token> words = Scanner(text).words(Dialect::Uppaal);
    for (Token& word : words) word.location = name.location;
    for (const Syntax& each : parse(words, Start::Declarations, Dialect::Uppaal, name.location).parts)
      translator_.attemptDeclaration(each[0], members);
    scope.declare(name, {.kind = Term::Kind::Process, .members = &members});
  }

  void addComponent(const Syntax& component, Scope& parent, bool environment) {
    const Token& name = component.words[1];
    const Syntax* binding = partOf(component, "binding");
    const Syntax& model = modelOf(component.words[binding != nullptr ? 5 : 3]);
    Scope* family = binding != nullptr ? &translator_.addScope(parent, "", name.location) : nullptr;
    if (family != nullptr) parent.declare(name, {.kind = Term::Kind::Family, .members = family});
    translator_.forEachChoice({binding, binding != nullptr ? 1U : 0U}, parent, [&](const Scope& scope) {
      const std::string index = family != nullptr ? std::to_string(scope.find(binding->word())->expr->value) : "";
      const std::string path = parent.prefix() + name.text + (family != nullptr ? "[" + index + "]" : "");
      Scope& members = translator_.addScope(translator_.globals, path + ".", name.location);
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

  void addPorts(const Syntax& ports, Scope& members, bool isAtomic) {
    for (const Syntax& port : ports.parts) {
      if (!translator_.attempt([&] { wiring_.addPort(port, ports.word() == "in", members, isAtomic); }))
        members.markFaulty(port.word());
    }
  }

  void addCouplings(const Syntax& coupling, const Scope& members) {
    const std::size_t bindings = coupling.parts.size() - 2;
    translator_.forEachChoice(std::span(coupling.parts).first(bindings), members, [&](const Scope& scope) {
      wiring_.connect(coupling[bindings], coupling[bindings + 1], scope, members);
    });
  }

  /// An atomic model is the last process.
  void build(const Syntax& model, Scope& members, bool environment) {
    const bool isAtomic = model.rule == "atomicModel";
    if (!building_.insert(&model).second) throw ir::InputError(model.words[1].location, "this model contains itself");
    if (building_.size() > deepestNesting)
      throw ir::LimitError(model.words[1].location, fmt::format("models may nest {} deep", deepestNesting));
    translator_.spend(std::ssize(model.parts), model.words[1].location);
    for (const Syntax& part : model.parts) {
      declare(part, members);
      if (part.rule == "ports") addPorts(part, members, isAtomic);
      if (part.rule == "component" && !translator_.attempt([&] { addComponent(part, members, environment); }))
        members.markFaulty(part.word(1));
      if (part.rule == "coupling") translator_.attempt([&] { addCouplings(part, members); });
    }
    building_.erase(&model);
    if (!isAtomic) return;
    network_.processes.back().environment = environment;
    atomics_.push_back({&model, &members, network_.processes.size() - 1});
  }

  Translator& translator_;
  Network& network_;
  std::map<std::string, const Syntax*> models_;
  std::set<const Syntax*> building_;
  Wiring wiring_;
  std::vector<Atomic> atomics_;
};

}  // namespace

void readDevs(const SourcePtr& source, Translator& translator) {
  const std::vector<Token> words = Scanner(source).words(Dialect::Devs);
  Reader(translator).run(parse(words, Start::Devs, Dialect::Devs, {source}));
}

}  // namespace rtmcc::frontend::automata
