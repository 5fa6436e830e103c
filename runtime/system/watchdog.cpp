#include "runtime/system/watchdog.h"

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "runtime/system/resources.h"

namespace rtmcc::rt {
namespace {

/// `mpirun` passes SIGUSR1 on, while after the other two it gives the ranks only a moment.
constexpr std::array stoppingSignals{SIGINT, SIGTERM, SIGUSR1};
std::atomic<bool> signalled = false;

}  // namespace

Watchdog::Watchdog(std::optional<std::uint64_t> memoryLimit, std::optional<double> seconds)
    : memoryLimit_(memoryLimit ? *memoryLimit : defaultMemoryLimit()), seconds_(seconds) {
  struct sigaction action{};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : stoppingSignals) sigaction(signal, &action, nullptr);
  thread_ = std::thread([this] { watch(); });
}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    finished_ = true;
  }
  wake_.notify_all();
  thread_.join();
  for (const int signal : stoppingSignals) std::signal(signal, SIG_DFL);
}

void Watchdog::begin(const std::string& name) {
  malloc_trim(0);
  const std::lock_guard lock(mutex_);
  name_ = name;
  states = transitions = depth = 0;
  excused_ = false;
  if (reason_ == Reason::Memory) reason_ = Reason::None;
  inspect();
}

void Watchdog::end() {
  const std::lock_guard lock(mutex_);
  name_.clear();
  if (shown_) std::fputs("\r\033[K", stderr);
  shown_ = false;
}

void Watchdog::fail() const {
  const Reason reason = reason_;
  if (reason == Reason::Signal) throw Stopped("interrupted");
  if (excused_) return;
  if (reason == Reason::Time) throw Stopped(fmt::format("the time limit of {} s was reached", seconds_.value_or(0)));
  throw Stopped(
      fmt::format("the memory limit of {:.4g} MiB was reached", static_cast<double>(memoryLimit_) / (1 << 20)));
}

void Watchdog::requireRoom(std::uint64_t bytes) {
  constexpr std::uint64_t negligible = 1 << 20;
  if (bytes > negligible && residentBytes() + bytes > memoryLimit_) reason_ = Reason::Memory;
  check();
}

void Watchdog::watch() {
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, std::chrono::milliseconds(10), [&] { return finished_; })) inspect();
}

void Watchdog::inspect() {
  const std::uint64_t resident = residentBytes();
  if (resident > memoryLimit_) reason_ = Reason::Memory;
  if (seconds_ && std::chrono::duration<double>(Clock::now() - start_).count() >= *seconds_) reason_ = Reason::Time;
  if (signalled) reason_ = Reason::Signal;
  if (!name_.empty() && Clock::now() - lastShown_ > std::chrono::milliseconds(500)) showProgress(resident);
}

void Watchdog::showProgress(std::uint64_t resident) {
  lastShown_ = Clock::now();
  if (isatty(STDERR_FILENO) == 0) return;
  std::fputs(fmt::format("\r\033[K{}: {} states, depth {}, {} MiB, {:.0f} s", name_, states.load(), depth.load(),
                         resident >> 20, std::chrono::duration<double>(lastShown_ - start_).count())
                 .c_str(),
             stderr);
  shown_ = true;
}

}  // namespace rtmcc::rt
