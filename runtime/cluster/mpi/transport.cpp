#include "runtime/cluster/transport.h"

#define OMPI_SKIP_MPICXX
#include <mpi.h>

#include <algorithm>

namespace rtmcc::rt {
namespace {

/// MPI's default handler ends the whole job on an error, so no call here can fail and return.
class MpiTransport final : public Transport {
 public:
  MpiTransport() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    rank = ask(MPI_Comm_rank, MPI_COMM_WORLD);
    size = ask(MPI_Comm_size, MPI_COMM_WORLD);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    neighbours = ask(MPI_Comm_size, machine);
    MPI_Comm_free(&machine);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  ~MpiTransport() override { MPI_Finalize(); }

  void swapEqual(std::span<const std::uint64_t> outgoing, std::span<std::uint64_t> incoming) override {
    const auto share = static_cast<int>(outgoing.size() / size);
    MPI_Alltoall(outgoing.data(), share, MPI_UINT64_T, incoming.data(), share, MPI_UINT64_T, MPI_COMM_WORLD);
  }

  void swap(std::span<const Sink> outgoing, std::span<Words> incoming) override {
    requests_.clear();
    // Each rank starts with its own neighbour, so that they do not all send to the same one at once.
    for (unsigned distance = 0; distance < size; ++distance) {
      const unsigned from = (rank + size - distance) % size;
      const unsigned to = (rank + distance) % size;
      start(MPI_Irecv, std::span(incoming[from]), from);
      start(MPI_Isend, std::span(outgoing[to].words), to);
    }
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  }

 private:
  static unsigned ask(int (*question)(MPI_Comm, int*), MPI_Comm group) {
    int answer = 0;
    question(group, &answer);
    return static_cast<unsigned>(answer);
  }

  /// MPI counts in `int`, so long messages go in pieces.
  template <class Call, class Word>
  void start(Call call, std::span<Word> words, unsigned peer) {
    constexpr std::size_t longest = 1 << 27;
    for (std::size_t at = 0; at < words.size(); at += longest) {
      call(words.data() + at, static_cast<int>(std::min(longest, words.size() - at)), MPI_UINT64_T,
           static_cast<int>(peer), 0, MPI_COMM_WORLD, &requests_.emplace_back());
    }
  }

  std::vector<MPI_Request> requests_;
};

}  // namespace

std::unique_ptr<Transport> makeTransport() { return std::make_unique<MpiTransport>(); }

}  // namespace rtmcc::rt
