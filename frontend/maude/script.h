#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "frontend/maude/library.h"

namespace rtmcc::frontend {

/// What a sequence of Maude files defines and asks, with every `load` followed.
class Script {
 public:
  /// An analysis command, with the module and the `set tick` in force where it stands.
  struct Entry {
    StatementSyntax command;
    std::shared_ptr<const Module> module;
    std::vector<Token> tick;
  };

  void read(const SourcePtr& source);

  Library library;
  std::vector<Entry> entries;
  /// The module defined or selected last, and the words of the last `set tick`.
  std::shared_ptr<const Module> current;
  std::vector<Token> tick;

  /// The files that `load` and `in` have read, in order.
  std::vector<SourcePtr> loadedFiles;

 private:
  /// Returns whether the file, or one that it loads, says `quit`.
  bool readFile(const SourcePtr& source, ir::ErrorList& errors);
  bool load(const Token& file, const std::string& from, ir::ErrorList& errors);
  void obey(const StatementSyntax& command);

  std::vector<std::filesystem::path> loading_;
  std::size_t bytesLoaded_ = 0;
};

}  // namespace rtmcc::frontend
