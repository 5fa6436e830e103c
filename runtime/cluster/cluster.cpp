#include "runtime/cluster/cluster.h"

#include <algorithm>

#include "common/failure.h"
#include "runtime/system/failures.h"

namespace rtmcc::rt {
namespace {

/// A rank's answer to a roll call: its fault, how many words follow, and its figures.
constexpr std::size_t answerWords = 2 + Cluster::mostFigures;

std::string notDistributed(const std::string& what) { return what + " is not distributed; run it on one rank"; }

}  // namespace

Cluster::Cluster() : transport_(makeTransport()) {
  if (transport_) rank_ = transport_->rank;
  if (transport_) size_ = transport_->size;
  calls_.resize(size_ * answerWords);
  answers_.resize(calls_.size());
  incoming_.resize(size_);
}

Cluster::~Cluster() {
  if (!distributed() || dissolved_) return;
  try {
    callRoll({}, {}, Fault::Departure, "a process left the job");
  } catch (const std::exception&) {
    // A departure ends every roll call in this way.
    return;
  }
}

Cluster::Figures Cluster::callRoll(const Figures& figures, std::span<const Sink> outgoing, Fault fault,
                                   const std::string& message) {
  if (dissolved_) std::rethrow_exception(agreed_);
  for (unsigned peer = 0; peer < size_; ++peer) {
    std::uint64_t* call = &calls_[peer * answerWords];
    call[0] = static_cast<std::uint64_t>(fault);
    call[1] = fault != Fault::None ? message.size() : outgoing.empty() ? 0 : outgoing[peer].words.size();
    std::ranges::copy(figures, call + 2);
  }
  transport_->swapEqual(calls_, answers_);
  Figures sums{};
  unsigned culprit = 0;
  for (unsigned peer = 0; peer < size_; ++peer) {
    if (answers_[peer * answerWords] > answers_[culprit * answerWords]) culprit = peer;
    for (std::size_t index = 0; index < mostFigures; ++index) sums[index] += answers_[peer * answerWords + 2 + index];
  }
  if (answers_[culprit * answerWords] != 0)
    raise(static_cast<Fault>(answers_[culprit * answerWords]), culprit, message);
  return sums;
}

void Cluster::raise(Fault fault, unsigned culprit, const std::string& message) {
  std::string text(answers_[culprit * answerWords + 1], '\0');
  std::vector<Sink> copies(size_);
  std::vector<Words> heard(size_);
  for (Sink& copy : copies) copy.putBytes(message.data(), culprit == rank_ ? message.size() : 0);
  heard[culprit].resize((text.size() + 7) / 8);
  transport_->swap(copies, heard);
  Source(heard[culprit]).getBytes(text.data(), text.size());
  // The rank is named unless they all failed alike.
  const bool everywhere = answers_[(size_ - 1) * answerWords] == answers_[0] && culprit == 0;
  if (!everywhere && fault != Fault::Model) text += " (on rank " + std::to_string(culprit) + ")";
  dissolved_ = fault == Fault::Departure;
  agreed_ = fault == Fault::Stop    ? std::make_exception_ptr(Stopped(text))
            : fault == Fault::Model ? std::make_exception_ptr(ModelFailure(text))
            : fault == Fault::Usage ? std::make_exception_ptr(UsageError(text))
                                    : std::make_exception_ptr(std::runtime_error(text));
  std::rethrow_exception(agreed_);
}

void Cluster::announce() {
  Fault fault = Fault::System;
  std::string message;
  try {
    throw;
  } catch (const std::bad_alloc&) {
    fault = Fault::Stop;
    message = outOfMemory;
  } catch (const std::exception& error) {
    message = error.what();
    if (dynamic_cast<const Stopped*>(&error) != nullptr) fault = Fault::Stop;
    if (dynamic_cast<const ModelFailure*>(&error) != nullptr) fault = Fault::Model;
    if (dynamic_cast<const UsageError*>(&error) != nullptr) fault = Fault::Usage;
  }
  callRoll({}, {}, fault, message);
  std::terminate();
}

void Cluster::together(const std::function<void()>& work) {
  if (!distributed()) return work();
  try {
    work();
    callRoll({}, {});
  } catch (...) {
    if (std::current_exception() == agreed_) throw;
    announce();
  }
}

std::span<const Words> Cluster::exchange(std::span<Sink> outgoing) {
  if (distributed()) {
    callRoll({}, outgoing);
    // The others are past the roll call and cannot be told of a failure here, so it ends the job.
    [&]() noexcept {
      for (unsigned peer = 0; peer < size_; ++peer) incoming_[peer].resize(answers_[peer * answerWords + 1]);
      transport_->swap(outgoing, incoming_);
    }();
  } else {
    incoming_[0].swap(outgoing[0].words);
  }
  for (Sink& sink : outgoing) sink.words.clear();
  return incoming_;
}

std::vector<Words> Cluster::gather(const Words& words) {
  std::vector<Sink> copies(size_);
  for (Sink& copy : copies) copy.words = words;
  const std::span<const Words> all = exchange(copies);
  return {all.begin(), all.end()};
}

Cluster& cluster() {
  // MPI must be left by the thread that joined it.
  static Cluster* const joined = [] {
    thread_local Cluster instance;
    return &instance;
  }();
  return *joined;
}

void requireOneRank(const std::string& what) {
  if (cluster().distributed()) throw UsageError(notDistributed(what));
}

void stopUnlessOneRank(const std::string& what) {
  if (cluster().distributed()) throw Stopped(notDistributed(what));
}

}  // namespace rtmcc::rt
