// TChecker's format has one declaration on each line: fields between colons, then attributes in braces.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/characters.h"
#include "frontend/tchecker/reader.h"
#include "ir/input_errors.h"

namespace rtmcc::frontend::automata {
namespace {

/// Other tools add attributes of their own, which are ignored. To ignore a misspelt one would lose a guard in silence.
void refuseMisspelling(const Token& key) {
  static const std::vector<std::string> known = {"initial", "invariant", "labels",  "committed",
                                                 "urgent",  "do",        "provided"};
  if (std::ranges::count(known, key.text) > 0) return;
  if (const std::string near = suggestion(key.text, known); !near.empty())
    throw ir::InputError(key.location, fmt::format("unknown attribute `{}`{}", key.text, near));
}

class Reader {
 public:
  Reader(const SourcePtr& source, Translator& translator)
      : scanner_(source), translator_(translator), network_(translator.network) {}

  void run() {
    const std::string& text = scanner_.text();
    for (std::size_t begin = 0; begin < text.size();) {
      std::size_t end = std::min(text.find_first_of("\n#{", begin), text.size());
      const Excerpt head{begin, end};
      attributes_.clear();
      fields_ = split(head, ':');
      const bool read = translator_.attempt([&] {
        if (end < text.size() && text[end] == '{') end = readAttributes(end);
        if (!spelling(head).text.empty()) declare();
      });
      if (!read) markFaulty(spelling(fields_.back()).text);
      begin = std::min(text.find('\n', end), text.size()) + 1;
    }
    if (!translator_.hasFailed()) finish();
  }

 private:
  struct Owner {
    Token name;
    Scope* members = nullptr;
    std::map<std::string, std::uint32_t> places;
    std::vector<std::pair<std::string, std::uint32_t>> labels;
  };

  [[nodiscard]] std::vector<Excerpt> split(Excerpt whole, char separator) const {
    std::vector<Excerpt> parts{{whole.begin, whole.end}};
    for (std::size_t at = whole.begin; at < whole.end; ++at) {
      if (scanner_.text()[at] != separator) continue;
      if (parts.size() > mostCopies) throw ir::LimitError(scanner_.locate(at), "this line has too many fields");
      parts.back().end = at;
      parts.push_back({at + 1, whole.end});
    }
    return parts;
  }

  [[nodiscard]] Token spelling(Excerpt part) const {
    const std::string& text = scanner_.text();
    const auto spaceAt = [&](std::size_t at) { return spaceLength(std::string_view(text).substr(at, part.end - at)); };
    while (const std::size_t space = spaceAt(part.begin)) part.begin += space;
    std::size_t length = 0;
    for (std::size_t at = part.begin; at < part.end; at += std::max<std::size_t>(spaceAt(at), 1)) {
      if (spaceAt(at) == 0) length = at + 1 - part.begin;
    }
    return {text.substr(part.begin, length), scanner_.locate(part.begin, std::max<std::size_t>(length, 1))};
  }

  [[nodiscard]] Token field(std::size_t index) const {
    Token token = spelling(fields_[index]);
    if (token.text.empty()) throw ir::InputError(token.location, "this field is empty");
    return token;
  }

  std::size_t readAttributes(std::size_t open) {
    const std::string& text = scanner_.text();
    const std::size_t close = text.find_first_of("{}", open + 1);
    if (close == std::string::npos || text[close] == '{')
      throw ir::InputError(scanner_.locate(open), "this `{` is never closed");
    const std::vector<Excerpt> parts = split({open + 1, close}, ':');
    if (parts.size() % 2 == 1 && !spelling(parts.back()).text.empty())
      throw ir::InputError(spelling(parts.back()).location, "an attribute is written `key: value`");
    for (std::size_t at = 0; at + 1 < parts.size(); at += 2) {
      refuseMisspelling(spelling(parts[at]));
      attributes_.emplace(spelling(parts[at]).text, parts[at + 1]);
    }
    const Token rest = spelling({close + 1, std::min(text.find_first_of("\n#", close), text.size())});
    if (!rest.text.empty()) throw ir::InputError(rest.location, "each declaration needs a line of its own");
    return close;
  }

  [[nodiscard]] Syntax parsed(Excerpt text, Start start) const {
    return parse(scanner_.words({text}, Dialect::TChecker), start, Dialect::TChecker, scanner_.locate(text.begin))[0];
  }

  /// The expressions or statements of every attribute with this key.
  [[nodiscard]] std::vector<Syntax> values(const std::string& key, Start start) const {
    std::vector<Syntax> all;
    for (auto [entry, end] = attributes_.equal_range(key); entry != end; ++entry)
      std::ranges::copy(parsed(entry->second, start).parts, std::back_inserter(all));
    return all;
  }

  std::int64_t integer(std::size_t index) {
    const Syntax exprs = parsed(fields_[index], Start::Expressions);
    if (exprs.parts.size() != 1) throw ir::InputError(field(index).location, "a number is needed here");
    return translator_.constant(exprs[0], translator_.globals);
  }

  /// The last field of a declaration is the name that it would have declared.
  void markFaulty(const std::string& name) {
    const std::string keyword = spelling(fields_[0]).text;
    if (keyword == "edge" || keyword == "sync") return;
    faulty_.insert(name);
    translator_.globals.markFaulty(name);
  }

  template <class Map>
  typename Map::mapped_type& lookUp(Map& known, const Token& name, const char* what) const {
    if (const auto found = known.find(name.text); found != known.end()) return found->second;
    if (faulty_.contains(name.text)) throw ir::followUpError();
    throw ir::InputError(name.location, fmt::format("no {} `{}` has been declared{}", what, name.text,
                                                    suggestionAmongKeys(name.text, known)));
  }

  void declare() {
    static const std::map<std::string, std::string> forms = {{"system", "system:NAME"},
                                                             {"sync", "sync:PROCESS@EVENT:PROCESS@EVENT"},
                                                             {"event", "event:NAME"},
                                                             {"process", "process:NAME"},
                                                             {"clock", "clock:SIZE:NAME"},
                                                             {"int", "int:SIZE:MIN:MAX:INITIAL:NAME"},
                                                             {"location", "location:PROCESS:NAME"},
                                                             {"edge", "edge:PROCESS:SOURCE:TARGET:EVENT"}};
    const Token keyword = field(0);
    if (keyword.text == "sync" && fields_.size() > 1) return addVector();
    const auto form = forms.find(keyword.text);
    if (form == forms.end())
      throw ir::InputError(keyword.location, fmt::format("`{}` starts no declaration{}", keyword.text,
                                                         suggestionAmongKeys(keyword.text, forms)));
    if (std::ranges::count(form->second, ':') + 1 != std::ssize(fields_))
      throw ir::InputError(keyword.location, fmt::format("write `{}`", form->second));
    if (keyword.text == "event") translator_.events[field(1).text];
    if (keyword.text == "clock") addVariable(field(2), plainType(Type::Kind::Clock), 0);
    if (keyword.text == "int") addVariable(field(5), rangeType({integer(2), integer(3)}), integer(4));
    if (keyword.text == "location") addPlace();
    if (keyword.text == "edge") addEdge();
    if (keyword.text == "process") {
      owners_.push_back({field(1), &translator_.addProcess(field(1), translator_.globals), {}, {}});
      processes_[field(1).text] = owners_.size() - 1;
    }
  }

  void addVariable(const Token& name, const TypePtr& element, std::int64_t initial) {
    const std::int64_t size = integer(1);
    const TypePtr type = size == 1 ? element : arrayType(element, {0, size - 1}, field(1).location);
    translator_.define(name, type, translator_.globals, std::vector(size, initial));
  }

  void addPlace() {
    const std::size_t index = lookUp(processes_, field(1), "process");
    Process& process = network_.processes[index];
    const std::uint32_t place = process.places.size();
    if (!owners_[index].places.emplace(field(2).text, place).second) throw declaredTwice(field(2));
    process.places.push_back(
        {field(2).text, attributes_.contains("urgent"), attributes_.contains("committed"), {}, {}, {}});
    process.places.back().invariant =
        translator_.invariant(values("invariant", Start::Expressions), translator_.globals);
    if (attributes_.contains("initial")) process.initial.push_back(place);
    for (auto [entry, end] = attributes_.equal_range("labels"); entry != end; ++entry) {
      for (const Excerpt& label : split(entry->second, ',')) {
        if (!spelling(label).text.empty()) owners_[index].labels.emplace_back(spelling(label).text, place);
      }
    }
  }

  /// Each process has its own channel for each event.
  std::uint32_t channelOf(const Token& process, const Token& event) {
    std::vector<std::uint32_t>& uses = lookUp(translator_.events, event, "event");
    const auto [found, isNew] =
        channels_.try_emplace({lookUp(processes_, process, "process"), event.text}, network_.channels.size());
    if (isNew) {
      network_.channels.push_back({event.text});
      uses.push_back(found->second);
    }
    return found->second;
  }

  void addEdge() {
    const std::size_t index = lookUp(processes_, field(1), "process");
    const std::uint32_t source = lookUp(owners_[index].places, field(2), "location");
    Edge edge;
    edge.quotation = translator_.machine.cite({field(0).location, 0, ""});
    edge.target = lookUp(owners_[index].places, field(3), "location");
    edge.channel = {static_cast<std::int32_t>(channelOf(field(1), field(4)))};
    const Syntax actions{"actions", {}, values("do", Start::Actions), false, field(0).location};
    edge.update = translator_.machine.compile(translator_.update(actions, translator_.globals));
    for (const Condition& guard : translator_.guards(values("provided", Start::Expressions), translator_.globals)) {
      edge.guard = guard;
      network_.processes[index].places[source].edges.push_back(edge);
    }
    if (attributes_.contains("provided")) guarded_.emplace(edge.channel.constant, field(4).location);
  }

  void addVector() {
    std::map<std::size_t, Party> parties;
    for (const Excerpt& text : std::span(fields_).subspan(1)) {
      const std::vector<Excerpt> sides = split(text, '@');
      if (sides.size() != 2) throw ir::InputError(spelling(text).location, "write `PROCESS@EVENT`");
      const Token process = spelling(sides[0]);
      const std::vector<Excerpt> event = split(sides[1], '?');
      const Party party{channelOf(process, spelling(event[0])), event.size() > 1};
      if (!parties.emplace(processes_.at(process.text), party).second)
        throw ir::InputError(process.location, fmt::format("`{}` takes part twice", process.text));
    }
    network_.vectors.emplace_back();
    for (const auto& [process, party] : parties) network_.vectors.back().push_back(party);
  }

  void finish() {
    std::set<std::uint32_t> joint;
    for (const std::vector<Party>& parties : network_.vectors) {
      for (const Party& party : parties) {
        joint.insert(party.channel);
        if (party.weak && guarded_.contains(party.channel))
          throw ir::InputError(guarded_.at(party.channel),
                               "an edge on a weakly synchronised event cannot have a guard");
      }
    }
    for (std::size_t index = 0; index < owners_.size(); ++index) {
      Process& process = network_.processes[index];
      translator_.finishProcess(process, *owners_[index].members, owners_[index].name.location);
      for (const auto& [label, place] : owners_[index].labels)
        translator_.addLabel(label, translator_.isAt(process, place));
      for (Place& place : process.places) {
        for (Edge& edge : place.edges) edge.role = joint.contains(edge.channel.constant) ? Role::Joint : Role::Internal;
      }
    }
  }

  Scanner scanner_;
  Translator& translator_;
  Network& network_;
  std::set<std::string> faulty_;
  std::vector<Excerpt> fields_;
  std::multimap<std::string, Excerpt> attributes_;
  std::map<std::string, std::size_t> processes_;
  std::vector<Owner> owners_;
  std::map<std::pair<std::size_t, std::string>, std::uint32_t> channels_;
  std::map<std::uint32_t, ir::Location> guarded_;
};

}  // namespace

void readTChecker(const SourcePtr& source, Translator& translator) { Reader(source, translator).run(); }

}  // namespace rtmcc::frontend::automata
