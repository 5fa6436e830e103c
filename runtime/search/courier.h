#pragma once

#include <deque>

#include "runtime/cluster/cluster.h"
#include "runtime/portable/states.h"
#include "runtime/search/session.h"

namespace rtmcc::rt {

/// Carries the states of one space between ranks. A hash of its content says which rank owns a state.
class Courier {
 public:
  explicit Courier(Space& space) : hasher_(space.explorers.front().context.algebra, space.keys) {
    Context& context = space.explorers.front().context;
    for (unsigned peer = 0; peer < cluster_.size(); ++peer) {
      writers_.emplace_back(context.algebra, space.keys, outgoing_[peer]);
      readers_.emplace_back(context, space.keys, incoming_[peer]);
    }
  }

  unsigned ownerOf(Key state) { return static_cast<unsigned>(scale(hasher_(state), cluster_.size())); }
  bool owns(Key state) { return !cluster_.distributed() || ownerOf(state) == cluster_.rank(); }

  StateWriter& to(unsigned peer) { return writers_[peer]; }

  /// Writes the states that other ranks own to those, and leaves the rest.
  void sendAway(std::vector<Key>& states) {
    hasher_.hashAll(states, hashes_);
    const std::size_t room = states.size();
    const unsigned ranks = cluster_.size();
    Key** const ends = ends_.data();
    sorted_.resize(std::max(sorted_.size(), room * ranks));
    for (unsigned owner = 0; owner < ranks; ++owner) ends[owner] = sorted_.data() + owner * room;
    for (std::size_t index = 0; index < room; ++index) *ends[scale(hashes_[index], ranks)]++ = states[index];
    for (unsigned owner = 0; owner < ranks; ++owner) {
      const std::span<const Key> owned(sorted_.data() + owner * room, ends[owner]);
      if (owner == cluster_.rank()) states.assign(owned.begin(), owned.end());
      if (owner != cluster_.rank() && !owned.empty()) writers_[owner].putAll(owned);
    }
  }

  /// Sends what all ranks have written, and calls `read(sender, reader)` until all that came is read.
  template <class Read>
  void deliver(const Read& read) {
    const std::span<const Words> arrived = cluster_.exchange(outgoing_);
    for (unsigned sender = 0; sender < cluster_.size(); ++sender) {
      for (incoming_[sender] = Source(arrived[sender]); !incoming_[sender].empty();) read(sender, readers_[sender]);
    }
  }

  /// Every rank reads, in the order of the ranks, what each has written.
  void share(const std::function<void(StateWriter&)>& write, const std::function<void(StateReader&)>& read) {
    for (StateWriter& writer : writers_) write(writer);
    deliver([&](unsigned, StateReader& reader) { read(reader); });
  }

  /// One of the states that the ranks offer, the same on all.
  Key agreeOn(std::optional<Key> offer) {
    Key chosen = 0;
    share([&](StateWriter& writer) { offer ? writer.put(*offer) : void(); },
          [&](StateReader& reader) { chosen = reader.get(); });
    return chosen;
  }

 private:
  Cluster& cluster_ = cluster();
  StateHasher hasher_;
  std::vector<Sink> outgoing_ = std::vector<Sink>(cluster_.size());
  std::vector<Source> incoming_ = std::vector<Source>(cluster_.size());
  std::deque<StateWriter> writers_;
  std::deque<StateReader> readers_;
  Words hashes_;
  /// A batch by its owners. Each has room for all of it, and an end.
  std::vector<Key> sorted_;
  std::vector<Key*> ends_ = std::vector<Key*>(cluster_.size());
};

}  // namespace rtmcc::rt
