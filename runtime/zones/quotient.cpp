// The time-abstracting bisimulation quotient, by refining only reachable blocks, after Tripakis and Yovine, "Analysis
// of timed systems using time-abstracting bisimulations". Blocks are zones. Once they are stable, those that behave
// alike are merged, within a discrete state, which gives the coarsest partition.
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "common/failure.h"
#include "runtime/report/escapes.h"
#include "runtime/zones/narrator.h"
#include "runtime/zones/text.h"

namespace rtmcc::rt::zones {
namespace {

using Key = std::vector<std::uint64_t>;

struct Block {
  const Key* key = nullptr;
  Zone zone;
  /// With the empty label for a delay.
  std::set<std::pair<std::string, std::size_t>> successors{};
  std::vector<std::size_t> predecessors{};
  bool stable = false;
  bool split = false;
};

class Refiner {
 public:
  explicit Refiner(const Model& model)
      : model_(model),
        network_(model.network),
        zones_(network_.clocks.size(), network_.kernels),
        configuration_(model, 1, zones_.dimension()),
        stepper_(network_, configuration_, zones_) {}

  std::string run() {
    configuration_.forEachStart([&] { configuration_.save(starts_.emplace_back(network_.words).data()); });
    for (bool settled = false; !settled;) {
      settled = true;
      reached_ = initialBlocks();
      std::set<std::size_t> seen(reached_.begin(), reached_.end());
      for (std::size_t at = 0; at < reached_.size(); ++at) {
        const std::size_t index = reached_[at];
        if (!blocks_[index].stable) {
          settled = false;
          stabilise(index);
        }
        for (const auto& [label, target] : blocks_[index].successors) {
          if (seen.insert(target).second) reached_.push_back(target);
        }
      }
      model_.watchdog.states = reached_.size();
    }
    return dot(merge());
  }

 private:
  std::vector<std::size_t> initialBlocks() {
    std::vector<std::size_t> found;
    for (const Key& key : starts_) {
      for (const std::size_t index : partitionOf(key)) {
        if (zones_.meets(zones_.origin(), zones_.constraintsOf(blocks_[index].zone))) found.push_back(index);
      }
    }
    if (found.empty()) failAtStart();
    return found;
  }

  /// At first, the invariant is the only block.
  std::vector<std::size_t>& partitionOf(const Key& key) {
    const auto [found, isNew] = partitions_.try_emplace(key);
    if (!isNew) return found->second;
    Zone zone = zones_.everything();
    Constraints invariant;
    configuration_.load(key.data());
    if (configuration_.invariant(invariant) && zones_.constrain(zone, invariant)) add(found->first, zone);
    return found->second;
  }

  void add(const Key& key, const Zone& zone) {
    partitions_.at(key).push_back(blocks_.size());
    blocks_.push_back({&key, zone});
  }

  /// Adds an arc if all of the block can take it, and splits the block if only some can. False after a split.
  bool connect(std::size_t index, const Constraints& enabling, const std::string& label, std::size_t target) {
    Block& block = blocks_[index];
    if (!zones_.meets(block.zone, enabling)) return true;
    std::vector<Zone> pieces;
    zones_.subtract(block.zone, enabling, pieces);
    if (pieces.empty()) {
      block.successors.emplace(label, target);
      blocks_[target].predecessors.push_back(index);
      return true;
    }
    zones_.constrain(pieces.emplace_back(block.zone), enabling);
    std::erase(partitions_.at(*block.key), index);
    for (const Zone& piece : pieces) add(*block.key, piece);
    for (const std::size_t predecessor : block.predecessors) blocks_[predecessor].stable = false;
    block = {block.key, {}, {}, {}, false, true};
    return false;
  }

  void stabilise(std::size_t index) {
    model_.watchdog.check();
    Block& block = blocks_[index];
    if (block.split) return;
    block.successors.clear();
    configuration_.load(block.key->data());
    for (const std::size_t other :
         configuration_.allowsDelay() ? partitions_.at(*block.key) : std::vector<std::size_t>{}) {
      Zone past = blocks_[other].zone;
      zones_.addPast(past);
      if (other != index && !connect(index, zones_.constraintsOf(past), "", other)) return;
    }
    Key target(network_.words);
    for (const Step& step : stepper_.steps(block.key->data(), block.zone)) {
      if (!stepper_.fire(step, block.key->data())) continue;
      configuration_.save(target.data());
      const std::string label = describe(network_, stepper_.offersOf(step));
      for (const std::size_t other : std::vector(partitionOf(target))) {
        Constraints enabling(stepper_.guardOf(step).begin(), stepper_.guardOf(step).end());
        if (addPrecondition(enabling, zones_.constraintsOf(blocks_[other].zone), configuration_.resets) &&
            !connect(index, enabling, label, other)) {
          return;
        }
      }
    }
    block.stable = true;
  }

  using Arcs = std::set<std::pair<std::string, std::size_t>>;
  using Classes = std::map<std::size_t, std::size_t>;

  [[nodiscard]] Arcs arcsOf(std::size_t index, const Classes& classes) const {
    Arcs arcs;
    for (const auto& [label, target] : blocks_[index].successors) {
      if (!label.empty() || classes.at(target) != classes.at(index)) arcs.emplace(label, classes.at(target));
    }
    return arcs;
  }

  /// The class of each reachable block.
  [[nodiscard]] Classes merge() const {
    Classes classes;
    std::map<const Key*, std::size_t> discrete;
    for (const std::size_t index : reached_)
      classes[index] = discrete.try_emplace(blocks_[index].key, discrete.size()).first->second;
    for (std::size_t count = discrete.size();;) {
      model_.watchdog.check();
      std::map<std::pair<std::size_t, Arcs>, std::size_t> signatures;
      Classes finer;
      for (const std::size_t index : reached_)
        finer[index] =
            signatures.try_emplace({classes[index], arcsOf(index, classes)}, signatures.size()).first->second;
      classes = std::move(finer);
      if (std::exchange(count, signatures.size()) == signatures.size()) return classes;
    }
  }

  std::string stateText(const Key& key) {
    configuration_.load(key.data());
    std::vector<std::string> labels;
    for (const Label& label : network_.labels) {
      if (configuration_.value(label.test) != 0) labels.push_back(label.name);
    }
    return fmt::format("{} {{{}}}", fmt::join(describe(network_, configuration_), ", "), fmt::join(labels, ", "));
  }

  std::string dot(const Classes& classes) {
    std::vector<std::string> texts;
    std::vector<Arcs> arcs;
    for (const std::size_t index : reached_) {
      if (classes.at(index) == texts.size()) {
        texts.push_back(stateText(*blocks_[index].key));
        arcs.push_back(arcsOf(index, classes));
      }
      texts[classes.at(index)] += "\n" + describe(network_, zones_, blocks_[index].zone);
    }
    std::string out = "digraph quotient {\n  node [shape=box];\n";
    for (std::size_t at = 0; at < texts.size(); ++at)
      out += fmt::format("  n{} [label={}];\n", at, dotLabel(texts[at]));
    for (const std::size_t index : initialBlocks()) out += fmt::format("  n{} [peripheries=2];\n", classes.at(index));
    for (std::size_t at = 0; at < arcs.size(); ++at) {
      for (const auto& [label, target] : arcs[at]) {
        // Only the next class in time is drawn.
        const auto passes = [&, goal = target](const auto& via) {
          return via.first.empty() && arcs[via.second].contains({"", goal});
        };
        if (!label.empty()) out += fmt::format("  n{} -> n{} [label={}];\n", at, target, dotLabel(label));
        if (label.empty() && std::ranges::none_of(arcs[at], passes))
          out += fmt::format("  n{} -> n{} [style=dashed];\n", at, target);
      }
    }
    return out + "}\n";
  }

  const Model& model_;
  const Network& network_;
  Zones zones_;
  Configuration configuration_;
  Stepper stepper_;
  std::vector<Key> starts_;
  std::map<Key, std::vector<std::size_t>> partitions_;
  std::deque<Block> blocks_;
  std::vector<std::size_t> reached_;
};

}  // namespace

std::string quotientDot(const Model& model) { return Refiner(model).run(); }

}  // namespace rtmcc::rt::zones
