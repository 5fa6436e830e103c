#include "runtime/checkpoint/folder.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "runtime/cluster/cluster.h"

namespace rtmcc::rt {
namespace {

namespace fs = std::filesystem;

void tell(const std::string& text) {
  if (cluster().rank() == 0) std::fprintf(stderr, "check: %s\n", text.c_str());
}

void onFirstRank(const std::function<void()>& work) {
  cluster().together([&] {
    if (cluster().rank() == 0) work();
  });
}

/// Gives each rank its share of the parts.
void forEachPart(const Manifest& manifest, const std::function<void(const std::string& name, const Seal&)>& visit) {
  for (const auto& [purpose, entry] : manifest.searches) {
    for (std::size_t rank = cluster().rank(); rank < entry.parts.size(); rank += cluster().size())
      visit(partName(entry.generation, rank), entry.parts[rank]);
  }
}

}  // namespace

void refuseCheckpoint(const fs::path& folder, const std::string& reason) {
  throw UsageError("cannot resume from `" + folder.string() + "`: " + reason);
}

CheckpointFolder::CheckpointFolder(const Options& options, const Origin& origin)
    : manifest{origin, options.showPaths, false, 0, {}},
      path_(options.checkpoint.value_or(options.resume.value_or(""))),
      writable_(options.checkpoint || (options.resume && access(path_.c_str(), W_OK) == 0)) {
  if (!options.checkpoint && !options.resume) return;
  // A file that outgrows its limit must fail like one that fills the disk.
  std::signal(SIGXFSZ, SIG_IGN);
  writable_ = !cluster().any(!writable_);
  if (writable_) onFirstRank([&] { claim(); });
  std::error_code ignored;
  const bool inPlace = options.resume && (!options.checkpoint || fs::equivalent(*options.resume, path_, ignored));
  const bool afresh = inPlace && options.checkpoint && !Manifest::exists(path_);
  cluster().together([&] {
    if (afresh) return tell("`" + path_.string() + "` has no checkpoint yet, so the search starts afresh");
    if (!inPlace) protectExisting();
    if (options.resume) resume(*options.resume);
  });
  if (!writable_) {
    tell("`" + path_.string() + "` cannot be written, so further progress will not be saved");
  } else if (inPlace && !afresh) {
    // A crash may have left half a save behind, which would take the room of the next.
    onFirstRank([&] { manifest.sweep(path_); });
  } else {
    const std::string failure = update([&](Manifest&) {
      if (options.resume) takeOverParts(*options.resume);
    });
    if (!failure.empty()) throw std::runtime_error("cannot write a checkpoint: " + failure);
  }
}

void CheckpointFolder::claim() {
  try {
    fs::create_directories(path_);
    lock_.emplace(path_, O_RDONLY | O_DIRECTORY);
  } catch (const std::system_error& error) {
    throw UsageError("cannot keep checkpoints in `" + path_.string() + "`: " + error.code().message());
  }
  if (!lock_->lock()) throw UsageError("another checker is saving its checkpoints in `" + path_.string() + "`");
}

std::string CheckpointFolder::difference(const Manifest& other) const {
  if (other.origin.model != manifest.origin.model) return "it belongs to another model";
  if (other.origin.properties != manifest.origin.properties) return "it belongs to other properties";
  if (other.origin.options != manifest.origin.options) return "its checker was compiled with other options";
  if (other.showsPaths == manifest.showsPaths) return "";
  return other.showsPaths ? "it was saved with --show-paths" : "it was saved without --show-paths";
}

void CheckpointFolder::protectExisting() const {
  std::string reason;
  try {
    const std::optional<Manifest> found = Manifest::read(path_);
    if (found) reason = difference(*found);
    if (found && reason.empty() && !found->complete) reason = "--resume would go on from it";
  } catch (const Malformed& error) {
    reason = error.what();
  }
  if (!reason.empty())
    throw UsageError("`" + path_.string() + "` has a checkpoint already, and " + reason +
                     "; remove it to start afresh");
}

void CheckpointFolder::resume(const fs::path& from) {
  try {
    std::optional<Manifest> found = Manifest::read(from);
    if (!found) throw Malformed("there is no checkpoint there");
    if (const std::string reason = difference(*found); !reason.empty()) throw Malformed(reason);
    forEachPart(*found, [&](const std::string& name, const Seal& seal) {
      if (!fs::exists(from / name)) throw Malformed("it is damaged: `" + name + "` is missing");
      if (sealOf(from / name) != seal) throw Malformed("it is damaged: `" + name + "` has the wrong checksum");
    });
    manifest = std::move(*found);
    manifest.complete = false;
  } catch (const std::runtime_error& error) {
    refuseCheckpoint(from, error.what());
  }
}

void CheckpointFolder::takeOverParts(const fs::path& from) const {
  forEachPart(manifest, [&](const std::string& name, const Seal&) {
    std::error_code failure;
    fs::remove(path_ / name);
    fs::create_hard_link(from / name, path_ / name, failure);
    if (failure) fs::copy_file(from / name, path_ / name);
    Descriptor(path_ / name, O_RDONLY).sync();
  });
}

std::string CheckpointFolder::update(const std::function<void(Manifest&)>& prepare) {
  std::string failure;
  Manifest next = manifest;
  next.generation = std::max(next.generation, lastGeneration_);
  try {
    cluster().together([&] { prepare(next); });
    // From here on, even a commit that fails may have reached the disk. So its number is used up, and the parts of both
    // manifests stay.
    lastGeneration_ = next.generation;
    onFirstRank([&] { next.commit(path_); });
    manifest = std::move(next);
  } catch (const std::exception& error) {
    failure = error.what();
  }
  onFirstRank([&] { manifest.sweep(path_); });
  return failure;
}

}  // namespace rtmcc::rt
