#include "runtime/system/resources.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <thread>
#include <vector>

namespace rtmcc::rt {
namespace {

/// The folders of this process's control group and of those above it, in either version of the hierarchy.
std::vector<std::string> controlGroups() {
  std::vector<std::string> folders{"/sys/fs/cgroup", "/sys/fs/cgroup/memory"};
  std::ifstream file("/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::string path = line.substr(std::min(line.find('/'), line.size())); path.size() > 1;
         path.resize(path.rfind('/'))) {
      folders.push_back(folders[unified ? 0 : 1] + path);
    }
  }
  return folders;
}

std::uint64_t availableBytes() {
  auto available =
      static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  std::ifstream meminfo("/proc/meminfo");
  for (std::string word; meminfo >> word;) {
    if (std::uint64_t kilobytes = 0; word == "MemAvailable:" && meminfo >> kilobytes) available = kilobytes << 10;
  }
  for (const std::string& folder : controlGroups()) {
    for (const char* name : {"/memory.max", "/memory.limit_in_bytes"}) {
      if (std::uint64_t limit = 0; std::ifstream(folder + name) >> limit) available = std::min(available, limit);
    }
  }
  return available;
}

}  // namespace

std::uint64_t residentBytes() {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

std::uint64_t defaultMemoryLimit() { return availableBytes() / 100 * 85; }

unsigned usableCores() {
  cpu_set_t set;
  unsigned cores = sched_getaffinity(0, sizeof set, &set) == 0 ? static_cast<unsigned>(CPU_COUNT(&set))
                                                               : std::thread::hardware_concurrency();
  for (const std::string& folder : controlGroups()) {
    std::uint64_t quota = 0;
    std::uint64_t period = 0;
    if (std::ifstream(folder + "/cpu.max") >> quota >> period && period > 0) {
      cores = static_cast<unsigned>(std::min<std::uint64_t>(cores, (quota + period - 1) / period));
    }
  }
  return std::max(cores, 1U);
}

}  // namespace rtmcc::rt
