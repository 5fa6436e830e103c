#pragma once

#include "tests/support/harness.h"

// The two small models of these tests, whose runs can be worked out from their first comments.
namespace rtmcc::test {

inline const std::string late = "[] (waits -> <>[0,2] ~ waits)";
inline const std::string inTime = "[] (waits -> <>[0,3] ~ waits)";

inline Arguments postObjects(const std::vector<std::string>& formulas, const std::string& tick = "max") {
  return withFormulas({source("tests/report/post.rtm"), "--tick", tick}, formulas);
}

inline Arguments postAutomata(const std::vector<std::string>& formulas, const std::string& tick = "dense") {
  return withFormulas({source("tests/report/post.ta"), "--tick", tick}, formulas);
}

/// Runs the checker in a line of the shell, for what only a shell sets up. It is `$0` there.
inline Outcome inShell(const Workspace& workspace, const std::string& line, Arguments more = {}) {
  more.insert(more.begin(), {tool("bash"), "-c", line, workspace.path("check")});
  return workspace.run(more);
}

}  // namespace rtmcc::test
