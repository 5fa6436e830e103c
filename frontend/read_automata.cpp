// Joins a model of automata with its properties.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/input_names.h"
#include "frontend/automata/meaning.h"
#include "frontend/devs/reader.h"
#include "frontend/mtl/patterns.h"
#include "frontend/readers.h"
#include "frontend/ta/reader.h"
#include "frontend/tchecker/reader.h"
#include "frontend/uppaal/reader.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

class ProgramReader {
 public:
  explicit ProgramReader(const Request& request)
      : request_(request),
        language_(extensionOf(request.models[0]->name)),
        translator_(*machine_, language_ == ".tck" ? Dialect::TChecker : Dialect::Uppaal),
        meaning_(meaningIn(translator_)) {}

  ir::Program run() {
    if (request_.models.size() > 1)
      throw ir::InputError({request_.models[1]}, "a model of automata is one file, and goes with no other model");
    translator_.attempt([&] { readModel(); });
    const SourcePtr& properties = request_.propertyFile;
    if (properties || !request_.formulas.empty()) {
      queries_.clear();
      file_.properties.clear();
    }
    if (properties && extensionOf(properties->name) == ".q") {
      translator_.attempt([&] { queries_ = splitQueries(properties); });
    } else if (properties) {
      translator_.attempt([&] { file_ = parsePropertyFile(properties); });
    }
    translator_.errors.throwIfAny();
    readSettings();
    readEnvironment();
    ir::ErrorList errors;
    for (const std::vector<Token>& words : queries_) errors.attempt([&] { addQuery(words); });
    for (const PropertySyntax& property : file_.properties) errors.attempt([&] { addProperty(property); });
    for (const SourcePtr& formula : request_.formulas) errors.attempt([&] { addEither(formula); });
    errors.throwIfAny();
    for (const PropertySyntax& mutant : std::exchange(mutants_, {})) addProperty(mutant);
    return {{}, machine_, mutation_};
  }

 private:
  void readModel() {
    const SourcePtr& model = request_.models[0];
    machine_->origin = {model};
    machine_->reduce = request_.reduce;
    if (language_ == ".xml") {
      queries_ = readUppaal(model, translator_);
    } else if (language_ == ".devs") {
      readDevs(model, translator_);
    } else if (language_ == ".tck") {
      readTChecker(model, translator_);
    } else if (const auto property = readTimedSystem(model, translator_)) {
      file_.properties.push_back(*property);
    }
    if (translator_.hasFailed()) return;
    if (machine_->network.processes.empty()) throw ir::InputError({model}, "this model has no process");
    for (const auto& [name, tests] : translator_.labels) {
      const Expr test = combine(tests, m::number(0), m::either);
      machine_->network.labels.push_back({name, machine_->compile(test)});
      if (translator_.system.find(name) == nullptr && translator_.globals.find(name) == nullptr)
        translator_.system.declare({name, {model}}, valueTerm(test));
    }
  }

  void readSettings() {
    file_.overrideWith(request_.overrides);
    for (const char* name : {"module", "init"}) {
      if (file_.settings.contains(name))
        throw ir::InputError(locate(file_.settings[name]), fmt::format("`{}` does not apply to automata", name));
    }
    if (Tokens tick = file_.settings["tick"]; !tick.empty() && spell(tick) != "dense") {
      const ir::Location location = locate(tick);
      if (skipWords(tick, {"def"}) && !tick.empty()) common_.tick = meaning_->number(tick);
      if (common_.tick.get_num() != 1)
        throw ir::InputError(location, "automata take `dense`, `def 1`, or `def` with a fraction such as 1/2");
    }
    if (const auto bound = file_.timeBound()) {
      const auto [time, strict] = *bound;
      common_.horizon = ir::Bound{BoundKind::Finite, meaning_->number(time), strict};
      if (common_.horizon->value < 0 || (strict && common_.horizon->value == 0))
        throw ir::InputError(locate(file_.setting("time")), "this bound leaves no time");
    }
    paths_ = file_.paths().value_or(common_.tick == 0 ? Paths::Divergent : Paths::All);
    if (common_.tick == 0 && paths_ == Paths::All)
      throw ir::InputError(locate(file_.setting("paths")), "in dense time only divergent runs count");
  }

  /// A name stands for a process, or for all that a template or a component gives.
  void readEnvironment() {
    std::vector<Process>& processes = machine_->network.processes;
    for (const Token& name : file_.settings["environment"]) {
      bool known = name.text == ",";
      for (Process& process : processes) {
        const bool named =
            process.name.substr(0, process.name.find_first_of("([.")) == name.text || process.name == name.text;
        process.environment = process.environment || named;
        known = known || named;
      }
      if (!known) {
        throw ir::InputError(name.location, fmt::format("there is no process or template `{}`{}", name.text,
                                                        suggestion(name.text, translator_.system.names())));
      }
    }
    if (mutation_.generatesTests && (common_.tick != 0 || std::ranges::none_of(processes, &Process::environment)))
      throw ir::InputError(machine_->origin,
                           "--gen-tests needs dense time and an environment; name its processes with --environment");
  }

  void addEither(const SourcePtr& formula) {
    const std::vector<Token> words = Scanner(formula).words(Dialect::UppaalQuery);
    looksLikeQuery(words) ? addQuery(words) : addProperty(parseProperty(formula));
  }

  void addQuery(const std::vector<Token>& words) {
    Query query;
    query.name = fmt::format("query-{}", machine_->questions.size() + 1);
    query.text = spell(words);
    const ir::Formula sought = readQuery(words, translator_, query);
    if (common_.tick != 0 || common_.horizon)
      throw ir::InputError(locate(words), "UPPAAL's queries are checked in dense time and without a time bound");
    add(std::move(query), sought, locate(words));
  }

  void addProperty(const PropertySyntax& property) {
    Query query;
    query.name = nameOf(property, machine_->questions.size());
    std::ranges::move(mutantsOf(property, query.name, mutation_), std::back_inserter(mutants_));
    query.text = spell(property.text);
    query.paths = paths_;
    const LoweredFormula lowered = lowerFormula(property.formula, *meaning_);
    query.aim = lowered.asksForBound ? Aim::Tightest : Aim::Refute;
    add(std::move(query), ir::negation(lowered.formula), locate(property.text));
  }

  void add(Query query, const ir::Formula& sought, const ir::Location& location) {
    if (!names_.insert(query.name).second)
      throw ir::InputError(location, fmt::format("two properties are called `{}`", query.name));
    std::map<std::uint32_t, std::uint32_t> adopted;
    machine_->questions.push_back({translator_.adopt(sought, query, adopted), location, common_.horizon, common_.tick});
    machine_->network.queries.push_back(std::move(query));
  }

  const Request& request_;
  std::string language_;
  std::shared_ptr<m::Machine> machine_ = std::make_shared<m::Machine>();
  Translator translator_;
  std::unique_ptr<TermMeaning> meaning_;
  std::vector<std::vector<Token>> queries_;
  PropertyFile file_;
  std::set<std::string> names_;
  Mutation mutation_ = request_.mutation;
  std::vector<PropertySyntax> mutants_;
  m::Question common_;
  Paths paths_ = Paths::Divergent;
};

}  // namespace

ir::Program readAutomata(const Request& request) { return ProgramReader(request).run(); }

}  // namespace rtmcc::frontend::automata
