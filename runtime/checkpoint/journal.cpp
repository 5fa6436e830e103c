#include "runtime/checkpoint/journal.h"

#include <algorithm>
#include <cstdio>

#include "runtime/cluster/cluster.h"
#include "runtime/system/watchdog.h"

namespace rtmcc::rt {
namespace {

void warnOf(const std::string& failure) {
  if (!failure.empty() && cluster().rank() == 0)
    std::fprintf(stderr, "check: warning: the checkpoint was not saved, and the last one stands: %s\n",
                 failure.c_str());
}

}  // namespace

Journal::Journal(const Options& options, const Origin& origin)
    : folder_(options, origin), interval_(options.checkpointInterval) {}

void Journal::conduct(const std::string& purpose, std::uint64_t encoding, Resumable& search) {
  const Origin& origin = folder_.manifest.origin;
  const std::uint64_t identity = Digest()(origin.model, origin.properties, origin.options, purpose, encoding).value;
  if (cluster().sum({identity})[0] != identity * cluster().size())
    throw std::runtime_error("the ranks are not running the same checker with the same flags");
  purpose_ = purpose;
  encoding_ = encoding;
  search_ = &search;
  bool finished = false;
  cluster().together([&] { finished = load(); });
  if (finished) return;
  try {
    cluster().together([&] { search.run(); });
  } catch (const Stopped&) {
    saveStopped();
    throw;
  } catch (const std::bad_alloc&) {
    saveStopped();
    throw;
  }
  if (saves()) finish();
}

bool Journal::load() {
  const auto found = folder_.manifest.searches.find(purpose_);
  const Manifest::Entry none{encoding_, {}, 0, {}};
  const Manifest::Entry& entry = found != folder_.manifest.searches.end() ? found->second : none;
  try {
    if (entry.encoding != encoding_) throw Malformed("the release that saved it lays the states out differently");
    if (Source source(entry.outcome); !source.empty()) {
      search_->loadOutcome(source);
      return true;
    }
    const bool redistributes = entry.parts.size() != cluster().size();
    std::vector<Source> parts;
    for (std::size_t rank = 0; rank < entry.parts.size(); ++rank) {
      if (redistributes || rank == cluster().rank())
        parts.push_back(readWords(folder_.path() / partName(entry.generation, rank)));
    }
    search_->load(parts, redistributes);
  } catch (const Malformed& error) {
    refuseCheckpoint(folder_.path(), error.what());
  }
  return false;
}

std::string Journal::saveParts() {
  std::string failure = folder_.update([&](Manifest& next) {
    Manifest::Entry& entry = next.searches[purpose_] = {encoding_, {}, ++next.generation, {}};
    const Seal own = writeWords(folder_.path() / partName(entry.generation, cluster().rank()),
                                [&](Sink& sink) { search_->save(sink); });
    for (const Words& seal : cluster().gather({own.words, own.checksum})) entry.parts.push_back({seal[0], seal[1]});
  });
  lastSave_ = Clock::now();
  warnOf(failure);
  return failure;
}

void Journal::save() {
  // A failure of the search on another rank must not pass for one of the save.
  cluster().sum({});
  saveParts();
}

void Journal::saveStopped() {
  if (!saves()) return;
  const std::string failure = saveParts();
  notice_ = failure.empty() ? "its progress is saved; go on with --resume " + folder_.path().string()
                            : "its progress could not be saved: " + failure;
}

void Journal::finish() {
  Sink outcome;
  search_->saveOutcome(outcome);
  folder_.manifest.searches[purpose_] = {encoding_, std::move(outcome.words), 0, {}};
  // A run may have hundreds of short searches, which are not worth a wait for the disk each.
  const auto worthIt = std::min(interval_, std::chrono::duration<double>(1));
  if (cluster().any(Clock::now() - lastCommit_ >= worthIt)) commit(false);
}

void Journal::commit(bool complete) {
  const auto isUnderWay = [](const auto& search) { return !search.second.parts.empty(); };
  if (saves())
    warnOf(folder_.update(
        [&](Manifest& next) { next.complete = complete && std::ranges::none_of(next.searches, isUnderWay); }));
  lastCommit_ = Clock::now();
}

}  // namespace rtmcc::rt
