// Joins a model of automata with its properties.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "frontend/automata/readers.h"
#include "frontend/grammar/words.h"
#include "frontend/mtl/patterns.h"

namespace rtmcc::frontend::automata {
namespace {

namespace m = ir::machine;

std::string extensionOf(const SourcePtr& source) { return std::filesystem::path(source->name).extension(); }

/// A property file cuts its words as Maude does, so they are cut again.
std::vector<Token> recut(Tokens tokens) {
  std::vector<Token> words;
  for (const Token& token : tokens) {
    const Scanner scanner(std::make_shared<const ir::Source>(ir::Source{"", token.text}));
    for (Token word : scanner.words({{0, token.text.size()}}, Dialect::Uppaal)) {
      word.location = {token.location.source, token.location.line, token.location.column + word.location.column - 1,
                       word.location.length};
      words.push_back(std::move(word));
    }
  }
  return words;
}

class AutomataMeaning final : public TermMeaning {
 public:
  explicit AutomataMeaning(Translator& translator) : translator_(translator) {}

  ir::Formula atom(Tokens tokens) override {
    const std::string text = spell(tokens);
    if (!known_.contains(text)) known_[text] = translate(text, tokens);
    return known_[text];
  }

  mpq_class number(Tokens tokens) override {
    const std::vector<Token> words = recut(tokens);
    if (words.size() == 1 && std::isdigit(static_cast<unsigned char>(words[0].text[0])) != 0) return decimal(words[0]);
    const Syntax syntax = expression(words, locate(tokens));
    const bool fraction = syntax.word() == "/" && !syntax.startsWithWord;
    const std::int64_t divisor = fraction ? translator_.constant(syntax[1], translator_.system) : 1;
    if (divisor == 0) throw ir::InputError(syntax.location, "division by zero");
    return mpq_class(translator_.constant(fraction ? syntax[0] : syntax, translator_.system)) / divisor;
  }

 private:
  static mpq_class decimal(const Token& word) {
    const std::size_t point = std::min(word.text.find('.'), word.text.size());
    const std::string places = word.text.substr(std::min(point + 1, word.text.size()));
    const std::string digits = word.text.substr(0, point) + places;
    if (digits.find_first_not_of("0123456789") != std::string::npos)
      throw ir::InputError(word.location, fmt::format("`{}` is not a number", word.text));
    return mpq_class(mpz_class(digits, 10)) / mpz_class("1" + std::string(places.size(), '0'));
  }

  static Syntax expression(const std::vector<Token>& words, const ir::Location& location) {
    const Syntax exprs = parse(words, Start::Expressions, Dialect::Uppaal, location)[0];
    if (exprs.parts.size() != 1) throw ir::InputError(location, "one expression is needed here");
    return exprs[0];
  }

  ir::Formula translate(const std::string& text, Tokens tokens) {
    if (text == "True" || text == "False") return ir::constant(text == "True");
    if (const auto label = translator_.labels.find(text); label != translator_.labels.end())
      return translator_.addAtom({text, AtomKind::Test, {}, {}}, combine(label->second, m::number(0), m::either));
    std::vector<Token> words = recut(tokens);
    if (!text.ends_with('!')) {
      const Syntax syntax = expression(words, locate(tokens));
      return translator_.condition(translator_.pureTerm(syntax, translator_.system), syntax.location);
    }
    words.pop_back();
    std::vector<ir::Formula> uses;
    for (const std::int64_t channel : channels(text.substr(0, text.size() - 1), words, locate(tokens)))
      uses.push_back(translator_.addAtom({translator_.network.channels[channel].name + "!", AtomKind::Channel, {}, {}},
                                         m::number(channel)));
    return ir::disjunction(uses);
  }

  /// An array stands for all its channels.
  std::vector<std::int64_t> channels(const std::string& name, const std::vector<Token>& words,
                                     const ir::Location& location) {
    if (const auto found = translator_.events.find(name); found != translator_.events.end())
      return {found->second.begin(), found->second.end()};
    const Term term = translator_.pureTerm(expression(words, location), translator_.system);
    const bool fixed = term.kind == Term::Kind::Variable && constantOf(term.expr);
    std::vector<std::int64_t> found;
    for (const Leaf& leaf : fixed ? leavesOf(term.type) : std::vector<Leaf>{}) {
      if (leaf.type->kind != Type::Kind::Channel) throw ir::InputError(location, "a channel must come before `!`");
      found.push_back(translator_.network.cells[term.expr->value + found.size()].initial);
    }
    if (!fixed) throw ir::InputError(location, "a channel with constant indices must come before `!`");
    for (const std::int64_t channel : std::exchange(found, {})) {
      const auto alias = translator_.aliases.find(channel);
      std::ranges::copy(alias != translator_.aliases.end() ? alias->second : std::vector{channel},
                        std::back_inserter(found));
    }
    return found;
  }

  Translator& translator_;
  std::map<std::string, ir::Formula> known_;
};

class ProgramReader {
 public:
  explicit ProgramReader(const Request& request)
      : request_(request),
        language_(extensionOf(request.models[0])),
        translator_(*machine_, language_ == ".tck" ? Dialect::TChecker : Dialect::Uppaal),
        meaning_(translator_) {}

  ir::Program run() {
    if (request_.models.size() > 1)
      throw ir::InputError({request_.models[1]}, "a model of automata is one file, and goes with no other model");
    readModel();
    const SourcePtr& properties = request_.propertyFile;
    if (properties || !request_.formulas.empty()) {
      queries_.clear();
      file_.properties.clear();
    }
    if (properties && extensionOf(properties) == ".q") {
      queries_ = splitQueries(properties);
    } else if (properties) {
      file_ = parsePropertyFile(properties);
    }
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
    if (machine_->network.processes.empty()) throw ir::InputError({model}, "this model has no process");
    for (const auto& [name, tests] : translator_.labels) {
      const Expr test = combine(tests, m::number(0), m::either);
      machine_->network.labels.push_back({name, machine_->compile(test)});
      if (translator_.system.find(name) == nullptr && translator_.globals.find(name) == nullptr)
        translator_.system.declare({name, {model}}, valueTerm(test));
    }
  }

  void readSettings() {
    for (const auto& [name, source] : request_.overrides) {
      const Words words = splitWords(source);
      if (words.tokens.empty()) throw ir::InputError(words.end, "this option needs a value");
      file_.settings[name] = words.tokens;
    }
    for (const char* name : {"module", "init"}) {
      if (file_.settings.contains(name))
        throw ir::InputError(locate(file_.settings[name]), fmt::format("`{}` does not apply to automata", name));
    }
    if (Tokens tick = file_.settings["tick"]; !tick.empty() && spell(tick) != "dense") {
      const ir::Location location = locate(tick);
      if (skipWords(tick, {"def"}) && !tick.empty()) common_.tick = meaning_.number(tick);
      if (common_.tick.get_num() != 1)
        throw ir::InputError(location, "automata take `dense`, `def 1`, or `def` with a fraction such as 1/2");
    }
    if (Tokens bound = file_.settings["time"]; !bound.empty()) {
      const ir::Location location = locate(bound);
      const bool strict = skipWords(bound, {"<"});
      if (!strict) skipWords(bound, {"<="});
      if (bound.empty()) throw ir::InputError(location, "a time must follow");
      common_.horizon = ir::Bound{BoundKind::Finite, meaning_.number(bound), strict};
      if (common_.horizon->value < 0 || (strict && common_.horizon->value == 0))
        throw ir::InputError(location, "this bound leaves no time");
    }
    const Tokens paths = file_.settings["paths"];
    paths_ = common_.tick == 0 || spell(paths) == "divergent" ? Paths::Divergent : Paths::All;
    if (!paths.empty() && spell(paths) != (paths_ == Paths::All ? "all" : "divergent")) {
      throw ir::InputError(locate(paths), spell(paths) == "all" ? "in dense time only divergent runs count"
                                                                : "expected `all` or `divergent`");
    }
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
      if (!known) throw ir::InputError(name.location, fmt::format("there is no process or template `{}`", name.text));
    }
    if (mutation_.generatesTests && (common_.tick != 0 || std::ranges::none_of(processes, &Process::environment)))
      throw ir::InputError(machine_->origin,
                           "--gen-tests needs dense time and an environment; name its processes with --environment");
  }

  void addEither(const SourcePtr& formula) {
    const std::vector<Token> words = Scanner(formula).words({{0, formula->text.size()}}, Dialect::UppaalQuery);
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
    const LoweredFormula lowered = lowerFormula(property.formula, meaning_);
    query.aim = lowered.asksForBound ? Aim::Tightest : Aim::Refute;
    add(std::move(query), ir::negation(lowered.formula), locate(property.text));
  }

  void add(Query query, const ir::Formula& sought, const ir::Location& location) {
    if (std::ranges::count(machine_->network.queries, query.name, &Query::name) > 0)
      throw ir::InputError(location, fmt::format("two properties are called `{}`", query.name));
    std::map<std::uint32_t, std::uint32_t> adopted;
    machine_->questions.push_back({translator_.adopt(sought, query, adopted), location, common_.horizon, common_.tick});
    machine_->network.queries.push_back(std::move(query));
  }

  const Request& request_;
  std::string language_;
  std::shared_ptr<m::Machine> machine_ = std::make_shared<m::Machine>();
  Translator translator_;
  AutomataMeaning meaning_;
  std::vector<std::vector<Token>> queries_;
  PropertyFile file_;
  Mutation mutation_ = request_.mutation;
  std::vector<PropertySyntax> mutants_;
  m::Question common_;
  Paths paths_ = Paths::Divergent;
};

}  // namespace

bool isAutomata(const SourcePtr& model) {
  const std::string extension = extensionOf(model);
  return extension == ".xml" || extension == ".tck" || extension == ".ta" || extension == ".devs";
}

ir::Program readAutomata(const Request& request) { return ProgramReader(request).run(); }

}  // namespace rtmcc::frontend::automata
