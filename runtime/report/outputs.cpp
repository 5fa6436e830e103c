#include "runtime/report/outputs.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <set>
#include <utility>

#include "common/process.h"
#include "page_text.h"
#include "runtime/cluster/cluster.h"
#include "runtime/report/escapes.h"
#include "runtime/report/files.h"
#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

std::string resultsPage(std::span<const Result> results) {
  // Without `<`, nothing in the data can close its element.
  const auto escape = [](char letter) { return letter == '<' ? "\\u003c" : nullptr; };
  return fmt::format("{}{}{}", pageBeforeResults, escaped(pageJson(results), escape), pageAfterResults);
}

bool readerHasGone() {
  pollfd output{STDOUT_FILENO, 0, 0};
  return poll(&output, 1, 0) == 1 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

}  // namespace

Outputs::Outputs(const Options& options, bool json) : options_(options), json_(json), writes_(cluster().rank() == 0) {
  std::signal(SIGPIPE, SIG_IGN);
  // Only the first rank sees the files, and all must end as it does.
  cluster().together([&] {
    std::set<std::filesystem::path> taken;
    for (const auto& [flag, path] : {std::pair{"--report", options.report},
                                     {"--vcd", options.vcd},
                                     {"--junit", options.junit},
                                     {"--dot", options.dot},
                                     {"--quotient", options.quotient}}) {
      if (writes_ && path) requireWritable(flag, *path, taken);
    }
  });
}

void Outputs::print(const std::string& text) {
  try {
    if (writes_) printOutput(text);
  } catch (const std::runtime_error&) {
    if (!readerHasGone()) throw;
    if (options_.report || options_.vcd || options_.junit) return;
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
}

void Outputs::converse(const std::string& text) { json_ ? fmt::print(stderr, "{}", text) : print(text); }

void Outputs::add(const Result& result) {
  if (!json_)
    print(std::exchange(separator_, "\n") + (wantsColours(STDOUT_FILENO) ? colouredText(result) : resultText(result)));
}

void Outputs::finish(std::span<const Result> results) {
  if (!writes_) return;
  if (json_) print(resultsJson(results));
  if (options_.junit) writeFile(*options_.junit, resultsJunit(results));
  if (options_.report) writeFile(*options_.report, resultsPage(results));
  if (options_.vcd) writeFile(*options_.vcd, resultsVcd(results));
}

}  // namespace rtmcc::rt
