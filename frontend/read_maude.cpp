// Joins Maude modules with their commands or properties.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/grammar/words.h"
#include "frontend/maude/commands.h"
#include "frontend/maude/script.h"
#include "frontend/mtl/patterns.h"
#include "frontend/readers.h"
#include "ir/printer.h"

namespace rtmcc::frontend {
namespace {

class MaudeMeaning final : public TermMeaning {
 public:
  MaudeMeaning(Subject& subject, ir::Query& query) : subject_(subject), query_(query) {}
  ir::Formula atom(Tokens tokens) override { return subject_.formula(tokens, query_); }
  mpq_class number(Tokens tokens) override { return subject_.number(tokens); }

 private:
  Subject& subject_;
  ir::Query& query_;
};

/// Gathers queries into one unit for each module and sampling strategy.
class ProgramReader {
 public:
  explicit ProgramReader(const Request& request) : reduce_(request.reduce) {
    ir::ErrorList errors;
    errors.attempt([&] {
      for (const SourcePtr& model : request.models) script_.read(model);
    });
    end_ = {request.models.back()};
    if (request.propertyFile) errors.attempt([&] { file_ = parsePropertyFile(request.propertyFile); });
    for (const SourcePtr& formula : request.formulas)
      errors.attempt([&] { file_.properties.push_back(parseProperty(formula)); });
    errors.throwIfAny();
    program_.mutation = request.mutation;
    if (request.mutation.generatesTests || request.overrides.contains("environment"))
      throw ir::InputError(end_, "--gen-tests and --environment need automata or RT-DEVS, whose steps have an owner");
    for (std::size_t index = 0, count = file_.properties.size(); index < count; ++index) {
      const PropertySyntax& property = file_.properties[index];
      for (PropertySyntax& mutant : mutantsOf(property, nameOf(property, index), program_.mutation))
        file_.properties.push_back(std::move(mutant));
    }
    file_.overrideWith(request.overrides);
    for (const auto& [name, source] : request.overrides) {
      if (file_.properties.empty() && !script_.entries.empty() && name != "tick") {
        throw ir::InputError(setting(name)[0].location,
                             "this option applies to properties (`-p` or `-f`), not to the model's own commands");
      }
    }
  }

  ir::Program run() {
    if (file_.properties.empty() && !script_.entries.empty()) {
      readCommands();
    } else {
      readProperties();
    }
    // Only now are the theories final: `red` may have added constants to them.
    for (std::size_t index = 0; index < program_.units.size(); ++index)
      program_.units[index].theory = owners_[index]->theory();
    return std::move(program_);
  }

  [[nodiscard]] const std::vector<SourcePtr>& loadedFiles() const { return script_.loadedFiles; }

 private:
  [[nodiscard]] Tokens setting(const std::string& name) const { return file_.setting(name); }

  Subject& subjectFor(const std::shared_ptr<const Module>& module, const ir::Location& askedAt) {
    return subjects_.try_emplace(module, *module, askedAt).first->second;
  }

  ir::Unit& unitFor(const Subject& subject, const ir::Sampling& sampling) {
    const ir::Signature& signature = subject.theory().signature;
    for (std::size_t index = 0; index < owners_.size(); ++index) {
      ir::Unit& unit = program_.units[index];
      if (owners_[index] == &subject && toText(signature, unit.sampling) == toText(signature, sampling)) return unit;
    }
    owners_.push_back(&subject);
    return program_.units.emplace_back(ir::Unit{{}, sampling, {}, {}, reduce_});
  }

  void readCommands() {
    ir::ErrorList errors;
    std::size_t order = 0;
    for (const Script::Entry& entry : script_.entries) {
      errors.attempt([&] {
        Subject& subject = subjectFor(entry.module, entry.command.keyword.location);
        Command command = readCommand(entry.command, subject);
        command.query.order = order++;
        command.query.name = fmt::format("{}-{}", entry.command.keyword.text, order);
        const Tokens tick = setting("tick").empty() ? Tokens(entry.tick) : setting("tick");
        ir::Sampling sampling{ir::Sampling::Mode::Unsampled, nullptr};
        if (command.sampled) sampling = tick.empty() ? ir::Sampling{} : subject.sampling(tick);
        unitFor(subject, sampling).queries.push_back(std::move(command.query));
      });
    }
    errors.throwIfAny();
  }

  ir::Sampling samplingOf(Subject& subject) const {
    if (!subject.words().isTimed()) return {ir::Sampling::Mode::Unsampled, nullptr};
    const Tokens chosen = setting("tick").empty() ? Tokens(script_.tick) : setting("tick");
    return subject.sampling(chosen.empty() ? splitWords(decodeSource("the default --tick", "max def 1")).tokens
                                           : chosen);
  }

  [[nodiscard]] ir::Term initialState(const Subject& subject, const ir::Location& askedAt) const {
    if (!setting("init").empty()) return subject.groundTerm(setting("init"), subject.stateSort());
    const ir::Signature& signature = subject.theory().signature;
    const std::optional<ir::SortId> sort = subject.stateSort();
    std::vector<ir::SymbolId> constants = signature.symbols();
    std::erase_if(constants, [&](ir::SymbolId id) {
      return !sort || signature[id].arity() > 0 || !signature.leq(signature[id].declarations[0].range, *sort);
    });
    if (constants.size() == 1) return signature.apply(constants[0]);
    throw ir::InputError(
        askedAt,
        fmt::format("`{}` has {} constants of sort GlobalSystem; name the initial state with `init` or `--init`",
                    subject.theory().name, constants.size()));
  }

  /// What the settings say about every property.
  ir::Query commonQuery(Subject& subject, const ir::Location& askedAt) const {
    ir::Query query;
    query.initial = initialState(subject, askedAt);
    if (const auto bound = file_.timeBound()) {
      query.latest = ir::TimeBound{subject.time(bound->first), bound->second};
      query.timed = true;
    }
    query.paths = file_.paths().value_or(Paths::All);
    return query;
  }

  void readProperties() {
    const Tokens name = setting("module");
    const auto module = name.empty() ? script_.current : script_.library.module({spell(name), locate(name)});
    if (!module) throw ir::InputError(end_, "this file defines no module");
    const ir::Location askedAt = file_.properties.empty() ? end_ : locate(file_.properties[0].text);
    Subject& subject = subjectFor(module, askedAt);
    ir::Unit& unit = unitFor(subject, samplingOf(subject));
    if (file_.properties.empty()) return;
    const ir::Query common = commonQuery(subject, askedAt);
    ir::ErrorList errors;
    std::set<std::string> names;
    for (std::size_t order = 0; order < file_.properties.size(); ++order) {
      errors.attempt([&] {
        const PropertySyntax& property = file_.properties[order];
        ir::Query query = common;
        query.order = order;
        query.name = nameOf(property, query.order);
        query.text = spell(property.text);
        query.location = locate(property.text);
        if (!names.insert(query.name).second)
          throw ir::InputError(query.location, fmt::format("two properties are called `{}`", query.name));
        MaudeMeaning meaning(subject, query);
        const LoweredFormula lowered = lowerFormula(property.formula, meaning);
        query.kind = lowered.asksForBound ? QueryKind::Tightest : QueryKind::Check;
        query.formula = lowered.formula;
        query.triggers = lowered.triggers;
        unit.queries.push_back(std::move(query));
      });
    }
    errors.throwIfAny();
  }

  bool reduce_;
  Script script_;
  PropertyFile file_;
  ir::Location end_;
  std::map<std::shared_ptr<const Module>, Subject> subjects_;
  /// The subject of each unit.
  std::vector<const Subject*> owners_;
  ir::Program program_;
};

}  // namespace

ir::Program readMaude(const Request& request, std::vector<SourcePtr>& loadedFiles) {
  ProgramReader reader(request);
  loadedFiles = reader.loadedFiles();
  return reader.run();
}

}  // namespace rtmcc::frontend
