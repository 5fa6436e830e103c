#pragma once

#include "runtime/report/options.h"
#include "runtime/report/result.h"

namespace rtmcc::rt {

/// Where a checker's results go: standard output, and the files that its flags name.
class Outputs {
 public:
  /// Throws UsageError for a file that cannot or must not be written. Only the first rank of a cluster writes.
  Outputs(const Options& options, bool json);

  /// Once the reader of standard output has gone, this ends the program as SIGPIPE does, unless files are still due.
  void print(const std::string& text);
  /// The prompts of `--step`, which keep out of the way of JSON.
  void converse(const std::string& text);
  /// Hears of each result as soon as it is known.
  void add(const Result& result);
  void finish(std::span<const Result> results);

 private:
  const Options& options_;
  bool json_;
  bool writes_;
  const char* separator_ = "";
};

}  // namespace rtmcc::rt
