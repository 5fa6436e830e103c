// The syntax of Bourahla, "Verification of complex real-time systems using rewriting logic".
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/ta/reader.h"

namespace rtmcc::frontend::automata {
namespace {

std::vector<Token> namesIn(const Syntax& syntax) {
  if (syntax.rule != "names") return syntax.parts.empty() ? std::vector<Token>{} : namesIn(syntax.parts.back());
  std::vector<Token> names = syntax.words;
  std::erase_if(names, [](const Token& word) { return word.text == ","; });
  return names;
}

/// The condition of a `state` or a `transition`, if it has one.
std::span<const Syntax> conditionOf(const Syntax& syntax) {
  return {syntax.parts.data(), syntax[0].rule == "expr" ? 1U : 0U};
}

class Reader {
 public:
  Reader(const Syntax& system, Translator& translator)
      : system_(system), translator_(translator), network_(translator.network) {}

  void run() {
    for (const Token& name : namesIn(system_[0])) translator_.labels[name.text];
    for (const Token& name : namesIn(system_[1])) declared_.insert(name.text);
    const std::span<const Syntax> processes = std::span(system_.parts).subspan(2);
    for (const Syntax& process : processes) {
      for (const Syntax& part : process.parts) {
        if (part.rule == "transition" && part.parts.back().word() == "?") received_.insert(part.parts.back().word(1));
      }
    }
    for (const Syntax& process : processes) translator_.attempt([&] { addProcess(process); });
  }

 private:
  void addProcess(const Syntax& syntax) {
    Scope& members = translator_.addProcess(syntax.words[1], translator_.globals);
    Process& process = network_.processes.back();
    // Clocks and states have separate names, so the clocks get a scope of their own.
    Scope clocks(&translator_.globals, members.prefix());
    for (const Token& name : namesIn(syntax[0])) translator_.define(name, plainType(Type::Kind::Clock), clocks, {});
    PlaceNumbers places(process.name);
    for (const Syntax& part : syntax.parts) {
      if (part.rule == "transition") translator_.attempt([&] { addEdges(part, process, places, clocks); });
      if (part.rule != "state") continue;
      places.add(part.words[0]);
      Place& place = process.places.emplace_back();
      place.name = part.word();
      translator_.attempt([&] { place.invariant = translator_.invariant(conditionOf(part), clocks); });
    }
    process.initial = {places.find(syntax.words[5])};
    translator_.finishProcess(process, members, syntax.words[1].location);
    for (const Token& name : namesIn(syntax[0])) {
      if (members.find(name.text) == nullptr) members.declare(name, *clocks.find(name.text));
    }
    for (std::size_t place = 0; place < process.places.size(); ++place) {
      for (const Token& label : namesIn(syntax[place + 1]))
        translator_.attempt([&] { addLabel(label, translator_.isAt(process, place)); });
    }
  }

  void addLabel(const Token& label, const Expr& test) {
    if (!translator_.labels.contains(label.text)) {
      throw ir::InputError(label.location, fmt::format("`{}` is not listed after `prop`{}", label.text,
                                                       suggestionAmongKeys(label.text, translator_.labels)));
    }
    translator_.addLabel(label.text, test);
  }

  std::int32_t channelOf(const std::string& name, bool broadcast) {
    const auto [found, isNew] = channels_.try_emplace({name, broadcast}, network_.channels.size());
    if (isNew) {
      translator_.events[name].push_back(found->second);
      network_.channels.push_back({name, broadcast});
    }
    return found->second;
  }

  /// A receiver hears both handshakes and broadcasts, which are two channels to the machine.
  std::vector<std::pair<Role, std::int32_t>> rolesOf(const Syntax& event) {
    if (event.rule != "event") return {{Role::Internal, -1}};
    const std::string mark = event.word();
    if (mark != "!" && mark != "?" && mark != "#") return {{Role::Internal, channelOf(mark, false)}};
    const std::string name = event.word(1);
    if (!declared_.contains(name))
      throw ir::InputError(event.words[1].location,
                           fmt::format("`{}` is not listed after `chan`{}", name,
                                       suggestion(name, {declared_.begin(), declared_.end()})));
    if (mark == "?") return {{Role::Receive, channelOf(name, false)}, {Role::Receive, channelOf(name, true)}};
    // What nobody ever receives is an output of the whole system.
    return {{received_.contains(name) ? Role::Send : Role::Internal, channelOf(name, mark == "#")}};
  }

  void addEdges(const Syntax& transition, Process& process, const PlaceNumbers& places, const Scope& clocks) {
    const std::span<const Syntax> guard = conditionOf(transition);
    if (transition.parts.size() > guard.size() + 2)
      throw ir::InputError(transition.parts.back().location, "several events on one transition are not supported");
    std::vector<Expr> resets;
    for (const Token& name : namesIn(transition[guard.size()]))
      resets.push_back(translator_.assign(clocks.resolve(name), valueTerm(ir::machine::number(0)), name.location));
    resets.push_back(ir::machine::number(1));
    const Code update = translator_.machine.compile(ir::machine::sequence(resets));
    Place& source = process.places[places.find(transition.words[0])];
    const std::uint32_t target = places.find(transition.words[2]);
    const std::uint32_t passage = translator_.machine.cite({transition.location, transition.lastLine, ""});
    for (const auto& [role, channel] : rolesOf(transition.parts.back())) {
      for (const Condition& condition : translator_.guards(guard, clocks))
        source.edges.push_back({target, condition, role, {channel}, update, passage});
    }
  }

  const Syntax& system_;
  Translator& translator_;
  Network& network_;
  std::set<std::string> declared_;
  std::set<std::string> received_;
  std::map<std::pair<std::string, bool>, std::int32_t> channels_;
};

}  // namespace

std::optional<PropertySyntax> readTimedSystem(const SourcePtr& source, Translator& translator) {
  const std::vector<Token> words = Scanner(source).words(Dialect::Paper);
  const auto turnstile = std::ranges::find(words, "|=", &Token::text);
  Reader(parse({words.begin(), turnstile}, Start::TimedSystem, Dialect::Paper, {source}), translator).run();
  if (turnstile == words.end()) return std::nullopt;
  auto last = words.end() - 1;
  if (words[0].text == "(" && last->text == ")") --last;
  if (last->text == ".") --last;
  if (last == turnstile) throw ir::InputError(turnstile->location, "a formula must follow");
  return parseProperty(source, (turnstile + 1)->location, last->location);
}

}  // namespace rtmcc::frontend::automata
