#include "solver/support/control_group.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

namespace pfsolve {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// A file's next number. No limit is written as "max" or as −1.
double next_limit(std::istream& file) {
  double number = 0;
  return file >> number && number > 0 ? number : kNoLimit;
}

/// The least of limit_in(folder, unified) over the groups of this controller.
template <class Read>
double least_limit(const ControlGroups& groups, const std::string& controller,
                   const Read& limit_in) {
  double least = kNoLimit;
  std::ifstream membership(groups.membership);
  // A line is number:controllers:path, and the path may hold colons too.
  for (std::string number, controllers, path; std::getline(membership, number, ':') &&
                                              std::getline(membership, controllers, ':') &&
                                              std::getline(membership, path);) {
    const bool unified = controllers.empty();
    if (!unified && (',' + controllers + ',').find(',' + controller + ',') == std::string::npos)
      continue;
    const std::filesystem::path root = unified ? groups.mount : groups.mount / controller;
    for (std::filesystem::path group = path;; group = group.parent_path()) {
      least = std::min(least, limit_in(root / group.relative_path(), unified));
      if (!group.has_relative_path()) break;
    }
  }
  return least;
}

}  // namespace

double ControlGroups::memory_bytes() const {
  return least_limit(*this, "memory", [](const std::filesystem::path& folder, bool unified) {
    std::ifstream file(folder / (unified ? "memory.max" : "memory.limit_in_bytes"));
    return next_limit(file);
  });
}

double ControlGroups::processors() const {
  return least_limit(*this, "cpu", [](const std::filesystem::path& folder, bool unified) {
    std::ifstream first(folder / (unified ? "cpu.max" : "cpu.cfs_quota_us"));
    const double quota = next_limit(first);
    std::ifstream second(folder / "cpu.cfs_period_us");
    const double period = next_limit(unified ? first : second);
    return period < kNoLimit ? quota / period : kNoLimit;
  });
}

}  // namespace pfsolve
