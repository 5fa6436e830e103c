#pragma once

#include "tests/sampled/reference.h"

namespace rtmcc::test {

/// A model and what to ask of it.
struct Job {
  std::string model;
  /// Empty for the model's own commands.
  std::string properties;
  Arguments flags;
  /// Whether the reference evaluator reads it, and can do so quickly.
  bool hasReference = false;

  [[nodiscard]] Arguments arguments() const {
    Arguments all = flags;
    all.push_back(model);
    if (!properties.empty()) all.insert(all.end(), {"-p", properties});
    return all;
  }
};

inline Job ring() { return {source("tests/recovery/ring.rtm"), "", {}, true}; }
inline Job mutex(const std::string& tick) {
  return {source("tests/recovery/mutex.tck"), source("tests/recovery/mutex.mtl"), {"--tick", tick}};
}
inline Job fischer(const Arguments& flags) {
  return {source("tests/bench/models/fischer.rtm"), source("tests/recovery/fischer.mtl"), flags};
}

/// Between them they have every kind of search, and states of every shape.
inline std::vector<Job> everyKindOfSearch() {
  return {ring(),
          {source("tests/models/wide.rtm"), "", {}},
          {source("examples/ventilator/model.rtm"), source("examples/ventilator/pause.mtl"), {}},
          fischer({"--no-reduce"}),
          fischer({"--init", "init(6)"}),
          mutex("dense"),
          mutex("def 1")};
}

/// What must not depend on how the work was split or broken off. Which of several shortest traces is shown may.
inline Json essence(Json result) {
  if (result.contains("trace"))
    result["trace"] = result["loop"].is_null() ? Json(result["trace"].size()) : Json("lasso");
  for (Json& solution : result["solutions"]) solution["trace"] = solution["trace"].size();
  Json kept;
  for (const char* field :
       {"name", "verdict", "reason", "states", "transitions", "value", "attained", "solutions", "trace", "warnings"})
    kept[field] = result[field];
  return kept;
}

inline void requireSame(const Json& results, const Json& expected) {
  REQUIRE(results.size() == expected.size());
  for (std::size_t order = 0; order < results.size(); ++order)
    CHECK(essence(results[order]) == essence(expected[order]));
}

/// The files of a checkpoint that hold a search under way.
inline Arguments partsIn(const std::filesystem::path& folder) {
  Arguments parts;
  std::error_code absent;
  for (const auto& file : std::filesystem::directory_iterator(folder, absent)) {
    if (file.path().filename().string().starts_with("part-")) parts.push_back(file.path());
  }
  return parts;
}

}  // namespace rtmcc::test
