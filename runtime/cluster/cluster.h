#pragma once

#include <string>

namespace rtmcc::rt {

/// The processes of one job. A checker that is built without MPI is a cluster of one.
class Cluster {
 public:
  [[nodiscard]] unsigned rank() const { return rank_; }

 private:
  unsigned rank_ = 0;
};

inline Cluster& cluster() {
  static Cluster alone;
  return alone;
}

/// Throws UsageError, which names what is not distributed, if the job has several ranks.
inline void requireOneRank(const std::string& /*what*/) {}

}  // namespace rtmcc::rt
