#include "common/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <sstream>

namespace rtmcc {
namespace {

namespace fs = std::filesystem;

std::atomic<pid_t> child = 0;
/// A signal that came before the child had a number.
std::atomic<int> pending = 0;

/// Hands SIGINT and SIGTERM to the child for as long as it exists, so that the child decides when to stop.
class SignalRelay {
 public:
  SignalRelay() {
    struct sigaction action{};
    action.sa_flags = SA_SIGINFO;
    action.sa_sigaction = [](int signal, siginfo_t* origin, void* /*context*/) {
      pending = signal;
      // A terminal signals the whole process group, so the child has that one already.
      if (child > 0 && pending.exchange(0) != 0 && origin->si_code != SI_KERNEL) kill(child, signal);
    };
    sigaction(SIGINT, &action, &onInterrupt_);
    sigaction(SIGTERM, &action, &onTerminate_);
    // If our own parent had this ignored, the child's exit code would be thrown away.
    const struct sigaction usual{};
    sigaction(SIGCHLD, &usual, &onChild_);
  }
  SignalRelay(const SignalRelay&) = delete;
  SignalRelay& operator=(const SignalRelay&) = delete;
  ~SignalRelay() {
    child = 0;
    pending = 0;
    sigaction(SIGINT, &onInterrupt_, nullptr);
    sigaction(SIGTERM, &onTerminate_, nullptr);
    sigaction(SIGCHLD, &onChild_, nullptr);
  }

 private:
  struct sigaction onInterrupt_{};
  struct sigaction onTerminate_{};
  struct sigaction onChild_{};
};

}  // namespace

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  std::string pattern = (parent / ".rtmcc-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot write in " + parent.string());
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::optional<fs::path> findProgram(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (!folder.empty() && access((fs::path(folder) / name).c_str(), X_OK) == 0) return fs::path(folder) / name;
  }
  return std::nullopt;
}

int runProgram(const std::vector<std::string>& command, const Redirection& redirection) {
  std::vector<std::string> words = command;
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const auto& [stream, file] :
       {std::pair{STDOUT_FILENO, &redirection.output}, {STDERR_FILENO, &redirection.errors}}) {
    if (!file->empty())
      posix_spawn_file_actions_addopen(&actions, stream, file->c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  }
  const SignalRelay relay;
  pid_t started = 0;
  const int error = posix_spawn(&started, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + command[0]);
  child = started;
  if (const int signal = pending.exchange(0)) kill(started, signal);
  int status = 0;
  while (waitpid(started, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "cannot wait for " + command[0]);
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void printOutput(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    throw std::runtime_error("cannot write to standard output");
}

bool wantsColours(int stream) {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(stream) != 0 && (refusal == nullptr || *refusal == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace rtmcc
