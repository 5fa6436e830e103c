#include "frontend/maude/script.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/input_names.h"
#include "frontend/maude/commands.h"
#include "frontend/maude/keywords.h"

namespace rtmcc::frontend {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t deepestLoad = 64;
/// A file may be loaded many times, so depth alone bounds nothing.
constexpr std::size_t mostLoads = 1'000;
constexpr std::size_t mostBytesLoaded = 4 * largestFile;

/// The files of Maude and Real-Time Maude themselves, whose modules the prelude stands in for.
bool isToolFile(const fs::path& path) {
  static const std::set<std::string> stems = {"real-time-maude", "full-maude", "model-checker", "prelude"};
  return stems.contains(path.stem().string()) || path.stem().string().starts_with("full-maude2") ||
         path.stem().string().starts_with("real-time-maude2");
}

}  // namespace

void Script::read(const SourcePtr& source) {
  ir::ErrorList errors;
  errors.attempt([&] { readFile(source, errors); });
  errors.throwIfAny();
}

bool Script::readFile(const SourcePtr& source, ir::ErrorList& errors) {
  const FileSyntax file = parseMaudeFile(source, errors);
  for (const ItemSyntax& item : file.items) {
    errors.attempt([&] {
      if (const auto* module = std::get_if<ModuleSyntax>(&item)) current = library.define(*module);
      if (const auto* view = std::get_if<ViewSyntax>(&item)) library.define(*view);
      if (const auto* command = std::get_if<StatementSyntax>(&item)) obey(*command);
    });
    // A file that cannot be loaded ends the reading, as all that it defines would be unknown.
    const auto* loaded = std::get_if<LoadSyntax>(&item);
    if (loaded != nullptr && load(loaded->file, source->name, errors)) return true;
  }
  return file.quits;
}

bool Script::load(const Token& file, const std::string& from, ir::ErrorList& errors) {
  const fs::path written = fs::path(from).parent_path() / file.text;
  fs::path path = written;
  std::error_code ignored;
  for (const std::string_view extension : maudeExtensions) {
    const fs::path extended = written.string().append(extension);
    if (!fs::is_regular_file(path, ignored) && fs::is_regular_file(extended, ignored)) path = extended;
  }
  // A file of the user's own may be called `prelude` too.
  const bool own = written.stem() == "prelude" && fs::is_regular_file(path, ignored);
  if (isToolFile(written) && !own) return false;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
    throw ir::InputError(file.location, fmt::format("cannot read `{}`: it is not a regular file", path.string()));
  const SourcePtr source = readSource(path.string(), file.location);
  bytesLoaded_ += source->text.size();
  if (loadedFiles.size() == mostLoads || bytesLoaded_ > mostBytesLoaded) {
    throw ir::InputError(file.location,
                         fmt::format("a model may load {} files, of {} MiB in all", mostLoads, mostBytesLoaded >> 20));
  }
  const fs::path identity = fs::weakly_canonical(path, ignored);
  if (std::ranges::count(loading_, identity) > 0)
    throw ir::InputError(file.location, fmt::format("`{}` loads itself", file.text));
  if (loading_.size() == deepestLoad)
    throw ir::InputError(file.location, fmt::format("files load one another more than {} deep", deepestLoad));
  loadedFiles.push_back(source);
  loading_.push_back(identity);
  const bool quits = readFile(source, errors);
  loading_.pop_back();
  return quits;
}

void Script::obey(const StatementSyntax& command) {
  const Token& keyword = command.keyword;
  Tokens body = command.body;
  if (keyword.text == "set" && skipWords(body, {"tick"})) {
    if (body.empty())
      throw ir::InputError(keyword.location, "expected `det`, `def T`, `max` or `max def T` after `set tick`");
    tick.assign(body.begin(), body.end());
  } else if (keyword.text == "select" && body.size() == 1) {
    if (body[0].text != "REAL-TIME-MAUDE" && body[0].text != "FULL-MAUDE") current = library.module(body[0]);
  } else if (isAnalysisCommand(keyword.text)) {
    if (const auto name = namedModule(command)) current = library.module(*name);
    // Maude starts in CONVERSION, so that a first command can do arithmetic.
    entries.push_back({command, current ? current : library.module({"CONVERSION", keyword.location}), tick});
  } else if (!interpreterCommands.contains(keyword.text)) {
    std::vector<std::string> known{"fmod", "mod", "omod", "tmod", "tomod", "view", "load"};
    for (const auto* some : {&limitedCommands, &otherAnalysisCommands})
      known.insert(known.end(), some->begin(), some->end());
    const std::string near = suggestion(keyword.text, known);
    throw ir::InputError(keyword.location, fmt::format("the command `{}` is not supported{}", keyword.text, near));
  }
}

}  // namespace rtmcc::frontend
