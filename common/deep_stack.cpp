#include "common/deep_stack.h"

#include <sys/resource.h>

#include <algorithm>
#include <system_error>

namespace rtmcc {
namespace {

constexpr std::size_t smallestStack = std::size_t{4} << 20;

std::size_t preferredStack() {
  constexpr std::size_t largestStack = std::size_t{512} << 20;
  rlimit addressSpace{};
  getrlimit(RLIMIT_AS, &addressSpace);
  return std::clamp<std::size_t>(addressSpace.rlim_cur / 32, smallestStack, largestStack);
}

}  // namespace

DeepThread::DeepThread(std::function<void()> work) : work_(std::move(work)) {
  const auto enter = [](void* argument) -> void* {
    auto* self = static_cast<DeepThread*>(argument);
    try {
      self->work_();
    } catch (...) {
      self->failure_ = std::current_exception();
    }
    return nullptr;
  };
  int error = 0;
  for (std::size_t size = preferredStack(); size >= smallestStack && !running_; size /= 2) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, size);
    error = pthread_create(&thread_, &attributes, enter, this);
    pthread_attr_destroy(&attributes);
    running_ = error == 0;
  }
  if (!running_) throw std::system_error(error, std::generic_category(), "cannot start a thread");
}

DeepThread::~DeepThread() {
  if (running_) pthread_join(thread_, nullptr);
}

void DeepThread::join() {
  pthread_join(thread_, nullptr);
  running_ = false;
  if (failure_) std::rethrow_exception(failure_);
}

std::uintptr_t stackLimit() {
  thread_local const std::uintptr_t limit = [] {
    pthread_attr_t attributes;
    void* lowest = nullptr;
    std::size_t size = 0;
    pthread_getattr_np(pthread_self(), &attributes);
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
    return reinterpret_cast<std::uintptr_t>(lowest) + size / 8;
  }();
  return limit;
}

}  // namespace rtmcc
