#pragma once

#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <string>

#include "runtime/cluster/transport.h"

namespace rtmcc::rt {

/// The processes of one job. A checker that is built without MPI is a cluster of one.
///
/// Ranks work in step: all call `sum`, `exchange`, `gather` and `together` in the same order, so nothing is ever in
/// flight when they count what is left to do. Each call begins with a roll call. A rank that has failed answers the
/// next one with its failure, and the call then throws that on every rank.
class Cluster {
 public:
  Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster();

  [[nodiscard]] unsigned rank() const { return rank_; }
  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] bool distributed() const { return size_ > 1; }
  [[nodiscard]] unsigned ranksOnThisMachine() const { return transport_ ? transport_->neighbours : 1; }

  static constexpr std::size_t mostFigures = 5;
  using Figures = std::array<std::uint64_t, mostFigures>;
  /// Adds up each figure over all ranks.
  Figures sum(const Figures& figures) { return distributed() ? callRoll(figures, {}) : figures; }
  bool any(bool fact) { return sum({fact})[0] != 0; }

  /// Sends each rank its words, which empties the sinks. What arrived, by sender, lasts until the next call.
  std::span<const Words> exchange(std::span<Sink> outgoing);
  /// Every rank's words, on every rank.
  std::vector<Words> gather(const Words& words);
  /// Runs work that ends alike on all ranks: it either returns everywhere or throws the same everywhere.
  void together(const std::function<void()>& work);

 private:
  /// In the order of precedence when several ranks fail at once.
  enum class Fault : std::uint8_t { None, Stop, Model, Usage, System, Departure };

  /// Tells each rank how many words will follow for it, and leaves room for those that it announces.
  Figures callRoll(const Figures& figures, std::span<const Sink> outgoing, Fault fault = Fault::None,
                   const std::string& message = "");
  [[noreturn]] void raise(Fault fault, unsigned culprit, const std::string& message);
  [[noreturn]] void announce();

  std::unique_ptr<Transport> transport_;
  unsigned rank_ = 0;
  unsigned size_ = 1;
  Words calls_;
  Words answers_;
  std::vector<Words> incoming_;
  /// The last failure that all ranks have heard of.
  std::exception_ptr agreed_;
  /// Some rank has left, so there are no more roll calls.
  bool dissolved_ = false;
};

/// The first thread to ask joins the job, and leaves it when it ends. Only that thread may talk to other ranks.
Cluster& cluster();

/// Throws UsageError, which names what is not distributed, if the job has several ranks.
void requireOneRank(const std::string& what);

/// The same for one search among several: it throws Stopped, so the others are still answered.
void stopUnlessOneRank(const std::string& what);

}  // namespace rtmcc::rt
