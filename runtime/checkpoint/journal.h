#pragma once

#include <chrono>

#include <utility>

#include "runtime/checkpoint/folder.h"

namespace rtmcc::rt {

/// Why a part is refused that has a state of another rank.
inline constexpr const char* spreadDifferently = "the release that saved it spreads states over the ranks differently";
/// And one in which two states become the same.
inline constexpr const char* notDistinct = "its states are not distinct to this checker";

/// A search that can be saved and taken up again. All ranks call each of these together.
class Resumable {
 public:
  virtual ~Resumable() = default;

  /// Takes up its own part; with none, it starts afresh. If the number of ranks has changed, it gets every part, and
  /// must keep only the states that it owns now.
  virtual void load(std::span<Source> parts, bool redistributes) = 0;
  /// Runs to the end, and now and then asks the journal whether a save is due.
  virtual void run() = 0;
  /// Must work after `run` has thrown, too, from the last point that all ranks passed.
  virtual void save(Sink& sink) = 0;
  /// All that the answer needs of a finished search. It is the same on every rank.
  virtual void saveOutcome(Sink& sink) = 0;
  virtual void loadOutcome(Source& source) = 0;
};

/// The searches of one run, kept in a checkpoint if the options ask for one.
///
/// Only searches are saved, never results. A resumed run goes through its tasks from the start, and a search that had
/// finished gives its outcome at once. So whatever is made of several searches, such as a bisection, resumes as well.
class Journal {
 public:
  /// Throws UsageError, with the reason, for a checkpoint that is damaged, foreign or in use.
  Journal(const Options& options, const Origin& origin);

  [[nodiscard]] bool saves() const { return folder_.isWritable(); }

  /// Brings a search to its end from wherever it stood. If it is stopped, it is saved before Stopped goes on.
  /// `purpose` tells it from every other search of the checker; `encoding` says what its states' bits mean.
  void conduct(const std::string& purpose, std::uint64_t encoding, Resumable& search);

  [[nodiscard]] bool isSaveDue() const { return saves() && Clock::now() - lastSave_ >= interval_; }
  /// Saves the search that is being conducted. If that fails, it warns, and the last checkpoint stands.
  void save();
  /// Commits the outcomes that are not yet on the disk.
  void commit(bool complete);

  /// What became of the last search that was stopped, as a sentence. Asking clears it.
  std::string takeNotice() { return std::exchange(notice_, ""); }

 private:
  using Clock = std::chrono::steady_clock;

  /// Returns whether the search had finished.
  bool load();
  /// Returns why it failed, or nothing.
  std::string saveParts();
  void saveStopped();
  void finish();

  CheckpointFolder folder_;
  std::chrono::duration<double> interval_;
  Clock::time_point lastSave_ = Clock::now();
  Clock::time_point lastCommit_ = lastSave_;

  std::string purpose_;
  std::uint64_t encoding_ = 0;
  Resumable* search_ = nullptr;

  std::string notice_;
};

}  // namespace rtmcc::rt
