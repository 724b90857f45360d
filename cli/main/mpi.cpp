// pfsolve-mpi: the same commands, with the rows shared among MPI processes.
#include <fcntl.h>
#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <climits>
#include <cstdio>
#include <thread>

#include "cli/commands.hpp"
#include "cli/messages.hpp"
#include "cli/streams.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/simd.hpp"

namespace {

using pfsolve::Index;

class MpiTransport final : public pfsolve::Transport {
 public:
  MpiTransport() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  std::int64_t bytes_sent() const override { return bytes_; }
  std::int64_t messages() const override { return messages_; }

  void add_up(double* values, Index count) const override {
    for (Index first = 0; first < count; first += kMostAtOnce) {
      MPI_Allreduce(MPI_IN_PLACE, values + first,
                    static_cast<int>(std::min(kMostAtOnce, count - first)), MPI_DOUBLE, MPI_SUM,
                    MPI_COMM_WORLD);
    }
    bytes_ += 8 * count;
    ++messages_;
  }

  // The analyser follows a request only within one function.
  // NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
  void begin_sum(double* values, Index count) const override {
    if (count > kMostAtOnce) return add_up(values, count);
    MPI_Iallreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM,
                   MPI_COMM_WORLD, &request_);
    bytes_ += 8 * count;
    ++messages_;
  }
  void advance_sum() const override {
    int ended = 0;
    MPI_Test(&request_, &ended, MPI_STATUS_IGNORE);
  }
  void end_sum() const override { MPI_Wait(&request_, MPI_STATUS_IGNORE); }
  // NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

  std::vector<std::string> exchange(std::string_view bytes) const override {
    const auto own = static_cast<std::int64_t>(bytes.size());
    std::vector<std::int64_t> sizes(size_);
    MPI_Allgather(&own, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, MPI_COMM_WORLD);
    std::vector<int> counts;
    std::vector<int> starts{0};
    for (const std::int64_t part : sizes) {
      if (part > INT_MAX - starts.back())
        throw std::length_error("the processes cannot exchange over 2 GB at once");
      counts.push_back(static_cast<int>(part));
      starts.push_back(starts.back() + counts.back());
    }
    std::string all(starts.back(), '\0');
    MPI_Allgatherv(bytes.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(),
                   MPI_BYTE, MPI_COMM_WORLD);
    bytes_ += own + 8;
    messages_ += 2;
    std::vector<std::string> parts(size_);
    for (int k = 0; k < size_; ++k) parts[k] = all.substr(starts[k], counts[k]);
    return parts;
  }

 private:
  static constexpr Index kMostAtOnce = 1 << 26;  // MPI counts in an int

  mutable MPI_Request request_ = MPI_REQUEST_NULL;
  int rank_ = 0;
  int size_ = 1;
  mutable std::int64_t bytes_ = 0;
  mutable std::int64_t messages_ = 0;
};

/// The processes on one machine divide the processors that they may all use, and its quota.
void share_cores(const pfsolve::Team& team) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int processes = 1;
  MPI_Comm_size(machine, &processes);
  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  std::vector<cpu_set_t> masks(processes);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, masks.data(), sizeof own, MPI_BYTE, machine);
  MPI_Comm_free(&machine);
  const auto rivals = static_cast<int>(std::count_if(masks.begin(), masks.end(), [&](auto mask) {
    CPU_AND(&mask, &mask, &own);
    return CPU_COUNT(&mask) > 0;
  }));
  const int quota = pfsolve::processor_quota() / processes;
  const int share = std::min(omp_get_num_procs() / std::max(rivals, 1), quota);
  omp_set_num_threads(std::clamp(share, 1, omp_get_max_threads()));

  // By default Open MPI binds one or two ranks to a core each, and leaves the others idle.
  cpu_set_t launcher{};
  sched_getaffinity(getppid(), sizeof launcher, &launcher);
  if (team.leads() && std::min(CPU_COUNT(&launcher) / processes, quota) > omp_get_num_procs()) {
    pfsolve::cli::note(
        fmt::format("this rank is bound to {} of {} processors; for more threads, give mpirun "
                    "--bind-to none",
                    omp_get_num_procs(), CPU_COUNT(&launcher)));
  }
}

pfsolve::cli::Outcome run_in_team(const pfsolve::cli::Words& words, const pfsolve::Team& team) {
  // All take the same steps only while they round alike.
  const auto kinds =
      team.gather(std::vector{std::hash<std::string_view>()(pfsolve::simd::target())});
  if (std::count(kinds.begin(), kinds.end(), kinds[0]) < team.size()) {
    return {pfsolve::cli::kBadData,
            "pfsolve: error: the machines must have the same SIMD instructions\n"};
  }
  return pfsolve::cli::run_program(words, team);
}

}  // namespace

int main(int count, char** words) try {
  pfsolve::cli::guard_standard_streams();
  int provided = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &provided);
  const pfsolve::Team team(std::make_shared<MpiTransport>());
  share_cores(team);
  // All would print the same, so the others speak only of errors.
  const int errors = dup(STDERR_FILENO);
  if (!team.leads()) {
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
  }
  const pfsolve::cli::Outcome outcome = run_in_team({words + 1, words + count}, team);
  if (outcome.error.empty()) {
    MPI_Finalize();
    return outcome.code;
  }
  // The others may be waiting for this one, so it cannot ask them. If the leader has failed too,
  // its abort comes first, and the message is seen once.
  if (!team.leads()) std::this_thread::sleep_for(std::chrono::seconds(2));
  dprintf(errors, "rank %d: %s", team.rank(), outcome.error.c_str());
  MPI_Abort(MPI_COMM_WORLD, outcome.code);
} catch (const std::exception& error) {
  std::fprintf(stderr, "pfsolve: error: %s\n", error.what());
  return 1;
}
