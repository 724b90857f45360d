#pragma once

#include <filesystem>

/// The limits that Linux's control groups, of either version, put on this process. Each is the
/// least over its group and those above, and infinite if there is none.
namespace pfsolve {

struct ControlGroups {
  std::filesystem::path membership = "/proc/self/cgroup";
  std::filesystem::path mount = "/sys/fs/cgroup";

  double memory_bytes() const;
  /// The quota of processor time, in processors.
  double processors() const;
};

}  // namespace pfsolve
