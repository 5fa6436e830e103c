#include <fmt/core.h>

#include <algorithm>

#include "runtime/report/escapes.h"
#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

std::string testCase(const Result& result) {
  const bool passes = result.verdict == Verdict::Holds || result.verdict == Verdict::Answered;
  const char* element = passes ? "system-out" : result.verdict == Verdict::Violated ? "failure" : "error";
  const bool explained = result.verdict == Verdict::Violated && !result.explanation.empty();
  const std::string attributes = passes ? ""
                                        : fmt::format(R"( type="{}" message="{}")", nameOf(result.verdict),
                                                      xmlText(explained ? result.explanation[0] : headline(result)));
  return fmt::format(R"(    <testcase name="{0}" classname="rtmcc" time="{1:.3f}">
      <{2}{3}>{4}</{2}>
    </testcase>
)",
                     xmlText(result.name), result.seconds, element, attributes, xmlText(resultText(result)));
}

}  // namespace

std::string resultsJunit(std::span<const Result> results) {
  std::string cases;
  double seconds = 0;
  for (const Result& result : results) {
    cases += testCase(result);
    seconds += result.seconds;
  }
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="rtmcc" tests="{}" failures="{}" errors="{}" skipped="0" time="{:.3f}">
{}  </testsuite>
</testsuites>
)",
                     results.size(), std::ranges::count(results, Verdict::Violated, &Result::verdict),
                     std::ranges::count(results, Verdict::Inconclusive, &Result::verdict), seconds, cases);
}

}  // namespace rtmcc::rt
