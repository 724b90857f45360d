#include "solver/support/workers.hpp"

#include <omp.h>
#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace pfsolve {
namespace {

/// A few times the cost of waking a thread, so that spinning never wastes much more than it saves.
constexpr std::chrono::microseconds kSpin{50};
/// A spin that yields takes nothing from other work, so it can bridge the serial part of a step.
constexpr std::chrono::microseconds kYieldingSpin{1000};

/// Where threads wait for a condition on atomics.
class Bell {
 public:
  /// With `yielding`, the spin offers the processor to any other thread that wants it.
  template <class Condition>
  void wait(bool yielding, const Condition& holds) {
    const auto deadline = std::chrono::steady_clock::now() + (yielding ? kYieldingSpin : kSpin);
    while (!holds()) {
      if (std::chrono::steady_clock::now() > deadline) return sleep(holds);
      if (yielding) std::this_thread::yield();
    }
  }
  template <class Condition>
  void sleep(const Condition& holds) {
    std::unique_lock lock(mutex_);
    ++sleepers_;
    changed_.wait(lock, holds);
    --sleepers_;
  }
  bool has_sleepers() const { return sleepers_ > 0; }
  /// Call it after changing the condition.
  void ring() {
    if (!has_sleepers()) return;
    { const std::lock_guard lock(mutex_); }
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<int> sleepers_ = 0;
};

/// The loop in hand, which its caller leads as thread 0.
class SharedLoop {
 public:
  explicit SharedLoop(int threads) : shares_(threads) {}

  int threads() const { return static_cast<int>(shares_.size()); }
  bool idle() const { return posted_.has_sleepers(); }

  void lead(std::ptrdiff_t count, int threads, detail::Task task, const void* body) {
    task_ = task;
    body_ = body;
    wanted_ = threads;
    for (int k = 0; k < threads; ++k) {
      shares_[k].next.store(count * k / threads, std::memory_order_relaxed);
      shares_[k].end = count * (k + 1) / threads;
    }
    gate_ = kOpen;
    ++loops_;
    posted_.ring();
    work(0);
    gate_ -= kOpen;
    // To yield here could cost a whole time slice, while the last item ends on another processor.
    left_.wait(false, [&] { return gate_ == 0; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  void serve(int thread) {
    // The region's first thread stands in for the caller, so that OMP_PROC_BIND places the rest.
    if (thread == 0) return dismissal_.sleep([&] { return dismissed_.load(); });
    for (unsigned seen = 0; !dismissed_;) {
      posted_.wait(true, [&] { return loops_ != seen || dismissed_; });
      seen = loops_;
      if (!enter()) continue;
      if (thread < wanted_) work(thread);
      if (--gate_ == 0) left_.ring();
    }
  }

  void dismiss() {
    dismissed_ = true;
    posted_.ring();
    dismissal_.ring();
  }

 private:
  static constexpr int kOpen = 1 << 30;
  static constexpr std::size_t kCacheLine = 64;

  struct alignas(kCacheLine) Share {
    std::atomic<std::ptrdiff_t> next = 0;
    std::ptrdiff_t end = 0;
  };

  bool enter() {
    for (int gate = gate_; gate >= kOpen;) {
      if (gate_.compare_exchange_weak(gate, gate + 1)) return true;
    }
    return false;
  }

  // Its own share comes first, which gives a core the same rows on every pass, in its cache.
  void work(int thread) {
    for (int k = 0; k < wanted_; ++k) {
      Share& share = shares_[(thread + k) % wanted_];
      for (std::ptrdiff_t item = 0; share.next < share.end && (item = share.next++) < share.end;) {
        try {
          task_(body_, item, thread);
        } catch (...) {
          const std::lock_guard lock(failure_mutex_);
          if (failure_ && failed_item_ < item) continue;
          failure_ = std::current_exception();
          failed_item_ = item;
        }
      }
    }
  }

  // These change only while the gate is shut and no worker is inside.
  detail::Task task_ = nullptr;
  const void* body_ = nullptr;
  int wanted_ = 0;
  std::vector<Share> shares_;

  std::atomic<int> gate_ = 0;  // kOpen while workers may join, plus the number that have
  std::atomic<unsigned> loops_ = 0;
  std::atomic<bool> dismissed_ = false;
  Bell posted_;
  Bell left_;
  Bell dismissal_;
  std::mutex failure_mutex_;
  std::exception_ptr failure_;  // of the first item that failed, as with one thread
  std::ptrdiff_t failed_item_ = 0;
};

/// How many forks lie behind this process. A child has none of its parent's threads.
int forks_so_far() {
  static std::atomic<int> forks = 0;
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { ++forks; });
  return forks;
}

cpu_set_t own_affinity() {
  cpu_set_t mask{};
  sched_getaffinity(0, sizeof mask, &mask);
  return mask;
}

/// One thread's team. The region runs on a thread of its own, so the caller is never inside it.
class WorkerTeam {
 public:
  WorkerTeam() = default;
  WorkerTeam(const WorkerTeam&) = delete;
  WorkerTeam& operator=(const WorkerTeam&) = delete;
  ~WorkerTeam() { dismiss(); }

  bool run(std::ptrdiff_t count, int threads, detail::Task task, const void* body) {
    if (in_use_ || !(suits(threads) || start(threads))) return false;
    in_use_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> release(&in_use_, [](bool* on) { *on = false; });
    loop_->lead(count, threads, task, body);
    return true;
  }

 private:
  bool suits(int threads) const {
    if (!loop_ || forks_ != forks_so_far() || loop_->threads() < threads) return false;
    // Workers keep the mask that they began with. Asking costs little beside waking them.
    if (!loop_->idle()) return true;
    const cpu_set_t mask = own_affinity();
    return CPU_EQUAL(&mask, &affinity_);
  }

  bool start(int threads) {
    dismiss();
    forks_ = forks_so_far();
    affinity_ = own_affinity();
    const auto loop = std::make_shared<SharedLoop>(threads);
    try {
      std::thread([loop] {
#pragma omp parallel num_threads(loop->threads())
        loop->serve(omp_get_thread_num());
      }).detach();
    } catch (const std::system_error&) {
      return false;
    }
    loop_ = loop;
    return true;
  }

  // A parent's loop is never touched again: its thread's share keeps it from being destroyed.
  void dismiss() {
    if (loop_ && forks_ == forks_so_far()) loop_->dismiss();
    loop_.reset();
  }

  std::shared_ptr<SharedLoop> loop_;
  cpu_set_t affinity_{};
  int forks_ = 0;
  bool in_use_ = false;
};

}  // namespace

bool share_with_workers(std::ptrdiff_t count, int threads, detail::Task task, const void* body) {
  thread_local WorkerTeam team;
  return team.run(count, threads, task, body);
}

}  // namespace pfsolve
