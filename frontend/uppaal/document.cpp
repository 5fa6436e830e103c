#include "frontend/uppaal/document.h"

#include <fmt/core.h>

#include <cstring>
#include <pugixml.hpp>

namespace rtmcc::frontend::automata {
namespace {

using Element = pugi::xml_node;

class DocumentReader {
 public:
  explicit DocumentReader(const SourcePtr& source) : scanner_(source) {}

  Document run() {
    Document document;
    errors_.attempt([&] { document = read(); });
    errors_.throwIfAny();
    return document;
  }

 private:
  Document read() {
    // Entities are left to the scanner, so that every word keeps its place in the file.
    pugi::xml_document xml;
    const auto outcome =
        xml.load_buffer(scanner_.text().data(), scanner_.text().size(), pugi::parse_cdata, pugi::encoding_utf8);
    if (!outcome) {
      // The parser stops somewhere in the faulty tag, so all of that is marked.
      const std::string& text = scanner_.text();
      const std::size_t stop = std::min<std::size_t>(outcome.offset, text.size());
      const std::size_t before = text.find_last_of("<>\n", stop);
      const std::size_t begin = before != std::string::npos && text[before] == '<' ? before : stop;
      const std::size_t end = std::min(text.find_first_of(">\n", stop), text.size());
      throw ir::InputError(scanner_.locate(begin, end - begin + 1), fmt::format("bad XML: {}", outcome.description()));
    }
    const Element root = xml.child("nta");
    if (!root) throw ir::InputError(scanner_.locate(0), "this is not an UPPAAL model: it has no `nta` element");
    if (const Element chart = root.child("lsc"))
      throw ir::InputError(locate(chart), "live sequence charts are not supported");
    Document document;
    document.declarations = parse(words(root.child("declaration")), Start::Declarations, root);
    for (const Element element : root.children("template")) document.templates.push_back(readTemplate(element));
    std::vector<Token> system = words(root.child("instantiation"));
    for (const Token& word : words(root.child("system"))) system.push_back(word);
    document.system = parse(system, Start::Declarations, root);
    for (const Element query : root.child("queries").children("query")) {
      std::vector<Token> formula = words(query.child("formula"), Dialect::UppaalQuery);
      if (!formula.empty()) document.queries.push_back(std::move(formula));
    }
    return document;
  }

  [[nodiscard]] ir::Location locate(Element element) const {
    return scanner_.locate(element.offset_debug(), std::strlen(element.name()));
  }

  [[nodiscard]] std::vector<Token> words(Element element, Dialect dialect = Dialect::Uppaal) const {
    std::vector<Excerpt> excerpts;
    for (const Element text : element.children()) {
      const std::size_t begin = text.offset_debug();
      if (text.type() != pugi::node_element)
        excerpts.push_back({begin, begin + std::strlen(text.value()), text.type() == pugi::node_pcdata});
    }
    return scanner_.words(excerpts, dialect);
  }

  [[nodiscard]] std::vector<Token> label(Element owner, const char* kind) const {
    return words(owner.find_child_by_attribute("label", "kind", kind));
  }

  /// A faulty text gives an empty stand-in, so that the others are still read.
  Syntax parse(const std::vector<Token>& text, Start start, Element owner) {
    Syntax syntax;
    syntax.parts.emplace_back();
    errors_.attempt([&] { syntax = automata::parse(text, start, Dialect::Uppaal, locate(owner)); });
    return syntax;
  }

  [[nodiscard]] Token nameOf(Element element, const std::string& otherwise) const {
    const std::vector<Token> name = words(element.child("name"));
    return name.empty() ? Token{otherwise, locate(element)} : Token{spell(name), frontend::locate(name)};
  }

  Document::Template readTemplate(Element element) {
    Document::Template result;
    result.name = nameOf(element, "");
    result.parameters = parse(words(element.child("parameter")), Start::Parameters, element)[0];
    result.declarations = parse(words(element.child("declaration")), Start::Declarations, element);
    if (const Element branch = element.child("branchpoint"))
      throw ir::InputError(locate(branch), "probabilistic branch points are not supported");
    std::map<std::string, std::uint32_t> ids;
    for (const Element place : element.children("location")) {
      const std::string id = place.attribute("id").value();
      if (!ids.emplace(id, ids.size()).second)
        throw ir::InputError(locate(place), fmt::format("two locations have the id `{}`", id));
      result.places.push_back({nameOf(place, "_" + id), !place.child("urgent").empty(),
                               !place.child("committed").empty(),
                               parse(label(place, "invariant"), Start::Expressions, place)[0]});
    }
    const auto referred = [&](Element owner, const char* role) {
      const auto found = ids.find(owner.child(role).attribute("ref").value());
      if (found == ids.end())
        throw ir::InputError(locate(owner),
                             fmt::format("this {} needs a `{}` that refers to a location", owner.name(), role));
      return found->second;
    };
    result.initial = referred(element, "init");
    for (const Element edge : element.children("transition")) {
      Document::Transition& added = result.transitions.emplace_back();
      added.source = referred(edge, "source");
      added.target = referred(edge, "target");
      added.location = locate(edge);
      added.text = result.places[added.source].name.text + " -> " + result.places[added.target].name.text;
      const auto quoted = [&](const char* kind) {
        std::vector<Token> text = label(edge, kind);
        if (!text.empty()) added.text += fmt::format("\n  {}: {}", kind, spell(text));
        return text;
      };
      added.select = parse(quoted("select"), Start::Select, edge);
      added.guard = parse(quoted("guard"), Start::Expressions, edge)[0];
      if (const std::vector<Token> sync = quoted("synchronisation"); !sync.empty())
        added.sync = parse(sync, Start::Sync, edge);
      added.update = parse(quoted("assignment"), Start::Expressions, edge)[0];
    }
    return result;
  }

  Scanner scanner_;
  ir::ErrorList errors_;
};

}  // namespace

Document readDocument(const SourcePtr& source) { return DocumentReader(source).run(); }

}  // namespace rtmcc::frontend::automata
