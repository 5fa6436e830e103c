#pragma once

#include <set>
#include <string>

// The keywords of Maude's commands and statement attributes.
namespace rtmcc::frontend {

/// Those that may have a limit, such as `[5]`, after the keyword.
inline const std::set<std::string> limitedCommands = {"rew",   "rewrite",   "frew",   "frewrite", "trew",    "trewrite",
                                                      "tfrew", "tfrewrite", "search", "tsearch",  "utsearch"};
inline const std::set<std::string> otherAnalysisCommands = {"red", "reduce", "find", "check", "mc", "br", "ms"};
/// They concern only Maude's interpreter, and so mean nothing here.
inline const std::set<std::string> interpreterCommands = {"set",   "show",  "get", "trace",
                                                          "break", "print", "do",  "loop"};

inline const std::set<std::string> statementAttributes = {"owise",    "otherwise", "nonexec", "label",
                                                          "metadata", "print",     "variant", "narrowing"};

/// Whether a command asks a question, as opposed to setting or showing something.
inline bool isAnalysisCommand(const std::string& keyword) {
  return limitedCommands.contains(keyword) || otherAnalysisCommands.contains(keyword);
}

}  // namespace rtmcc::frontend
