#include "codegen/machine/describe_network.h"

#include "codegen/quoter.h"
#include "ir/machine/atom_texts.h"

namespace rtmcc::codegen {
namespace {

/// The instances of a template share the quotations of its edges.
void quoteEdges(const std::vector<ir::machine::Passage>& passages, automata::Network& network) {
  Quoter quoter;
  std::map<std::tuple<const ir::Source*, std::uint32_t, std::uint32_t>, std::uint32_t> known;
  std::vector<std::uint32_t> numbers{0};
  network.quotations.resize(1);
  for (const auto& [start, lastLine, text] : passages) {
    const auto [entry, isNew] =
        known.try_emplace({start.source.get(), start.line, start.column}, network.quotations.size());
    numbers.push_back(entry->second);
    if (isNew)
      network.quotations.push_back(text.empty() ? quoter.quote(start, lastLine)
                                                : Quotation{Quoter::placeOf(start), text});
  }
  for (automata::Process& process : network.processes) {
    for (automata::Place& place : process.places) {
      for (automata::Edge& edge : place.edges) edge.quotation = numbers[edge.quotation];
    }
  }
}

}  // namespace

automata::Network describeNetwork(const ir::machine::Machine& machine) {
  automata::Network network = machine.network;
  quoteEdges(machine.passages, network);
  for (automata::Query& query : network.queries) {
    const std::vector<std::string> texts = ir::machine::atomTexts(machine, query);
    for (std::size_t atom = 0; atom < texts.size(); ++atom) query.atoms[atom].text = texts[atom];
  }
  return network;
}

}  // namespace rtmcc::codegen
