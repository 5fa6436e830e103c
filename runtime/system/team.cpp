#include "runtime/system/team.h"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

namespace rtmcc::rt {
namespace {

/// Waits a moment without sleeping. The pauses between the slices of a search are shorter than waking up would take.
template <class Done>
void linger(const Done& done) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (!done() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

}  // namespace

Team::~Team() {
  {
    const std::lock_guard lock(mutex_);
    dismissed_ = true;
  }
  changed_.notify_all();
  threads_.clear();
}

void Team::run(const std::function<void(unsigned)>& job) {
  std::unique_lock lock(mutex_);
  for (auto member = static_cast<unsigned>(threads_.size()) + 1; member < size_; ++member) {
    threads_.push_back(std::make_unique<DeepThread>([this, member] { serve(member); }));
  }
  job_ = &job;
  busy_ = size_;
  ++round_;
  lock.unlock();
  changed_.notify_all();
  perform(0);
  linger([&] { return busy_ == 0; });
  lock.lock();
  changed_.wait(lock, [&] { return busy_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::forEach(std::size_t count, const std::function<void(unsigned, std::size_t, std::size_t)>& job) {
  constexpr std::size_t stretch = 2048;
  if (count <= 2 * stretch || size_ == 1) return job(0, 0, count);
  std::atomic<std::size_t> next = 0;
  run([&](unsigned member) {
    for (std::size_t begin = next.fetch_add(stretch); begin < count; begin = next.fetch_add(stretch)) {
      job(member, begin, std::min(count, begin + stretch));
    }
  });
}

void Team::serve(unsigned member) {
  for (std::uint64_t done = 0;; ++done) {
    linger([&] { return round_ > done; });
    {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return dismissed_ || round_ > done; });
      if (dismissed_) return;
    }
    perform(member);
  }
}

void Team::perform(unsigned member) {
  std::exception_ptr failure;
  try {
    (*job_)(member);
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  if (!failure_) failure_ = failure;
  if (--busy_ == 0) changed_.notify_all();
}

}  // namespace rtmcc::rt
