#pragma once

#include "runtime/cluster/cluster.h"

namespace rtmcc::rt {

/// The figures of one search, over all ranks.
struct Tally {
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;
  /// By rule. Empty unless every run of the search so far had `--stats`.
  Words firings;

  void save(Sink& sink) const {
    sink.put(states);
    sink.put(transitions);
    sink.putList(firings);
  }
  void load(Source& source) {
    const std::size_t counted = firings.size();
    *this = {source.get(), source.get(), source.getList()};
    if (firings.size() != counted) firings.clear();
  }

  /// Moves the firings that the workers of all ranks have counted into this.
  template <class Workers>
  void takeFirings(Workers& workers) {
    if (firings.empty()) return;
    Words own(firings.size());
    for (auto& worker : workers) {
      for (std::size_t rule = 0; rule < own.size(); ++rule) own[rule] += std::exchange(worker.firings[rule], 0);
    }
    for (const Words& some : cluster().gather(own)) {
      for (std::size_t rule = 0; rule < own.size(); ++rule) firings[rule] += some[rule];
    }
  }
};

}  // namespace rtmcc::rt
