#include "problems/data/memory_limit.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "solver/support/control_group.hpp"

namespace pfsolve {

double memory_limit() {
  static const double machine = std::min(
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
      ControlGroups().memory_bytes());
  rlimit data{};
  return getrlimit(RLIMIT_DATA, &data) == 0 ? std::min(machine, static_cast<double>(data.rlim_cur))
                                            : machine;
}

}  // namespace pfsolve
