// Twin of fischer.rtm written for this one model, on one thread: a yardstick for what generated code can reach.
//   g++ -std=c++20 -O3 -march=native -DN=7 -DLOG_SLOTS=24 fischer_limit.cpp
// It is told its table size and keeps no parent links, so a general checker has more to do.
#include <sys/mman.h>

#include <cstdint>
#include <cstdio>

#ifndef N
#define N 7
#endif
#ifndef LOG_SLOTS
#define LOG_SLOTS 24
#endif

using State = std::uint64_t;  // Five bits a process (phase, timer), then the lock's owner.
constexpr State K = 4, Idle = 0, Request = 1, Waiting = 2, Critical = 3;
constexpr int OwnerAt = 5 * N;
constexpr State Slots = State{1} << LOG_SLOTS, Used = State{1} << 63;

static State* reserve(State words) {
  void* p = mmap(nullptr, words * 8, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  madvise(p, words * 8, MADV_HUGEPAGE);
  return static_cast<State*>(p);
}
static State with(State s, int p, State phase, State timer) {
  return (s & ~(State{31} << 5 * p)) | (phase | timer << 2) << 5 * p;
}
static State owned(State s, State owner) { return (s & ((State{1} << OwnerAt) - 1)) | owner << OwnerAt; }
static State slot(State s) {
  s *= 0x9E3779B97F4A7C15;
  return ((s ^ s >> 32) * 0xD6E8FEB86659FD93) >> (64 - LOG_SLOTS);
}

int main() {
  State *table = reserve(Slots), *queue = reserve(Slots), head = 0, tail = 1, transitions = 0;
  table[slot(0)] = Used;
  State batch[512 + 2 * N + 1], where[512 + 2 * N + 1];
  while (head < tail) {
    int n = 0;
    while (head < tail && n < 512) {
      const State s = queue[head++], owner = s >> OwnerAt;
      State ticked = s;
      int inside = 0;
      bool due = false;
#pragma GCC unroll 12
      for (int p = 0; p < N; ++p) {
        const State phase = s >> 5 * p & 3, timer = s >> (5 * p + 2) & 7;
        if (phase == Request)
          batch[n++] = owned(with(s, p, Waiting, K + 1), p + 1);
        else if (phase == Critical)
          batch[n++] = owned(with(s, p, Idle, timer), 0);
        else if (owner == 0)
          batch[n++] = with(s, p, Request, K);
        else if (phase == Waiting && timer == 0 && owner == State(p) + 1)
          batch[n++] = with(s, p, Critical, 0);
        ticked -= State{timer > 0} << (5 * p + 2);
        due |= phase == Request && timer == 0;
        inside += phase == Critical;
      }
      if (inside > 1) return std::puts("violated"), 1;
      if (!due) batch[n++] = ticked;
    }
    transitions += n;
    for (int i = 0; i < n; ++i) __builtin_prefetch(table + (where[i] = slot(batch[i])), 1);
    for (int i = 0; i < n; ++i) {
      State at = where[i];
      while (table[at] != 0 && table[at] != (batch[i] | Used)) at = (at + 1) & (Slots - 1);
      if (table[at] == 0) table[at] = batch[i] | Used, queue[tail++] = batch[i];
    }
  }
  std::printf("holds: %lu states, %lu transitions\n", tail, transitions);
}
