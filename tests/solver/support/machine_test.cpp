#include <omp.h>

#include <atomic>
#include <thread>

#include "solver/support/control_group.hpp"
#include "solver/support/parallel.hpp"
#include "tests/support/fixtures.hpp"

namespace {

/// A folder that stands for /proc and /sys.
class FakeSystem {
 public:
  FakeSystem() : root_(name_.path().string() + ".d") {}
  FakeSystem(const FakeSystem&) = delete;
  FakeSystem& operator=(const FakeSystem&) = delete;
  ~FakeSystem() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }

  void write(const std::string& name, std::string_view text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
  }
  ControlGroups groups() const { return {root_ / "membership", root_}; }

 private:
  ScratchFile name_{""};
  std::filesystem::path root_;
};

}  // namespace

TEST_CASE("Limits are the least over a control group and those above it", "[support]") {
  const FakeSystem system;
  CHECK(std::isinf(system.groups().processors()));
  if (GENERATE(false, true)) {  // version 2, with colons in the path
    system.write("membership", "0::/pods.slice/pod:cri:1\n");
    system.write("pods.slice/cpu.max", "max 100000\n");
    system.write("pods.slice/pod:cri:1/cpu.max", "150000 100000\n");
    system.write("pods.slice/memory.max", "4096\n");
    system.write("pods.slice/pod:cri:1/memory.max", "max\n");
  } else {  // version 1, with joint controllers
    system.write("membership", "5:cpuset:/other\n4:memory:/a:b\n3:cpu,cpuacct:/a:b/c\n");
    system.write("cpu/other/cpu.cfs_quota_us", "1000\n");
    system.write("cpu/other/cpu.cfs_period_us", "100000\n");
    system.write("cpu/a:b/cpu.cfs_quota_us", "75000\n");
    system.write("cpu/a:b/cpu.cfs_period_us", "50000\n");
    system.write("cpu/a:b/c/cpu.cfs_quota_us", "-1\n");
    system.write("cpu/a:b/c/cpu.cfs_period_us", "50000\n");
    system.write("memory/a:b/memory.limit_in_bytes", "4096\n");
  }
  CHECK(system.groups().processors() == 1.5);
  CHECK(system.groups().memory_bytes() == 4096);
}

TEST_CASE("A parallel loop does each item once, and never two on one thread at once", "[support]") {
  // More threads than processors, so that some are late.
  for (const int threads : {2, 7, 3}) {
    std::vector<std::atomic<int>> inside(threads);
    std::atomic<int> overlaps = 0;
    int miscounts = 0;
    for (int loop = 0; loop < 2000; ++loop) {
      std::vector<int> visits(loop % 40);
      parallel_for(std::ssize(visits), threads, [&](Index item, int thread) {
        overlaps += inside.at(thread)++;
        ++visits[item];
        --inside.at(thread);
      });
      miscounts += std::count(visits.begin(), visits.end(), 1) == std::ssize(visits) ? 0 : 1;
    }
    CHECK(overlaps == 0);
    CHECK(miscounts == 0);
  }
}

TEST_CASE("Workers are OpenMP's, wake from sleep, and pass exceptions on", "[support]") {
  for (int loop = 0; loop < 3; ++loop) {
    std::atomic<int> number = -1;
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    const auto body = [&](Index, int thread) {
      if (thread == 1) {
        number = omp_get_thread_num();
        throw std::runtime_error("from a worker");
      }
      while (number < 0 && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    };
    CHECK_THROWS_WITH(parallel_for(2, 2, body), "from a worker");
    CHECK(number == 1);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  std::atomic<int> sum = 0;
  parallel_for(4, 2, [&](Index, int) { parallel_for(5, 2, [&](Index, int) { ++sum; }); });
  CHECK(sum == 20);
}

TEST_CASE("Eigen's blocks do not follow this processor's caches", "[support]") {
  CHECK(Eigen::internal::queryL1CacheSize() == -1);
  CHECK(Eigen::internal::queryTopLevelCacheSize() == -1);
}
