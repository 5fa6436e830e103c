#include "runtime/zones/text.h"

#include <fmt/format.h>

namespace rtmcc::rt::zones {

std::vector<std::string> describe(const Network& network, const Configuration& configuration) {
  std::vector<std::string> parts;
  parts.reserve(network.processes.size());
  for (const Process& process : network.processes)
    parts.push_back(process.name + "." + configuration.placeOf(process).name);
  for (std::size_t index = 0; index < network.cells.size(); ++index) {
    const Cell& cell = network.cells[index];
    if (cell.kind == CellKind::State && cell.varies())
      parts.push_back(fmt::format("{} = {}", cell.name, configuration.cell(index)));
  }
  return parts;
}

std::string describe(const Network& network, std::span<const Offer> step) {
  std::string text = step.empty() || step[0].channel < 0 ? "" : network.channels[step[0].channel].name + ": ";
  for (const Offer& offer : step) {
    text += fmt::format("{}{}.{} -> {}", &offer == step.data() ? "" : ", ", offer.process->name, offer.source->name,
                        offer.process->places[offer.edge->target].name);
  }
  return text;
}

std::string describe(const Network& network, const Zones& zones, const Zone& zone) {
  std::vector<std::string> parts;
  for (const auto [i, j, bound] : zones.constraintsOf(zone)) {
    const char* equal = isStrict(bound) ? "" : "=";
    const std::string left = network.clocks[i] + (j == 0 ? "" : " - " + network.clocks[j]);
    parts.push_back(i == 0 ? fmt::format("{} >{} {}", network.clocks[j], equal, -valueOf(bound))
                           : fmt::format("{} <{} {}", left, equal, valueOf(bound)));
  }
  return parts.empty() ? "true" : fmt::format("{}", fmt::join(parts, " && "));
}

}  // namespace rtmcc::rt::zones
