#include "python/worker.hpp"

#include <sched.h>
#include <unistd.h>

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

namespace pfsolve::python {
namespace {

class Worker {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    if (owner_ == getpid()) queue_->push({});
  }

  void push(std::packaged_task<void()> task) {
    if (owner_ != getpid()) start();
    queue_->push(std::move(task));
  }

 private:
  struct Queue {
    void push(std::packaged_task<void()> task) {
      const std::lock_guard lock(mutex);
      tasks.push_back(std::move(task));
      filled.notify_one();
    }

    std::packaged_task<void()> pop() {
      std::unique_lock lock(mutex);
      filled.wait(lock, [&] { return !tasks.empty(); });
      std::packaged_task<void()> task = std::move(tasks.front());
      tasks.pop_front();
      return task;
    }

    std::mutex mutex;
    std::condition_variable filled;
    std::deque<std::packaged_task<void()>> tasks;  // an empty one ends the thread
  };

  // A parent's queue is never touched again: its thread's share keeps it from being destroyed.
  void start() {
    queue_ = std::make_shared<Queue>();
    std::thread([queue = queue_] {
      for (auto task = queue->pop(); task.valid(); task = queue->pop()) task();
    }).detach();
    owner_ = getpid();
  }

  std::shared_ptr<Queue> queue_;
  pid_t owner_ = 0;
};

}  // namespace

std::future<void> run_on_worker(std::function<void()> work) {
  thread_local Worker worker;
  // The mask belongs to the thread, and the caller's may have changed since the worker began.
  cpu_set_t mask{};
  const bool has_mask = sched_getaffinity(0, sizeof mask, &mask) == 0;
  std::packaged_task<void()> task([mask, has_mask, work = std::move(work)] {
    if (has_mask) sched_setaffinity(0, sizeof mask, &mask);
    work();
  });
  std::future<void> done = task.get_future();
  worker.push(std::move(task));
  return done;
}

}  // namespace pfsolve::python
