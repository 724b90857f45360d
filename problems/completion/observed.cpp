#include "problems/completion/observed.hpp"

#include <algorithm>
#include <numeric>

namespace pfsolve {

Observed::Observed(const std::vector<std::uint32_t>& own, Index count,
                   const std::vector<std::uint32_t>& other, const Vector& values)
    : offsets(count + 1), others(own.size()), targets(values.size()) {
  for (const std::uint32_t i : own) ++offsets[i + 1];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  std::vector<std::int64_t> next = offsets;
  for (Index e = 0; e < size(); ++e) others[next[own[e]]++] = e;
  for (Index i = 0; i < count; ++i) {
    std::stable_sort(others.begin() + offsets[i], others.begin() + offsets[i + 1],
                     [&](Index a, Index b) { return other[a] < other[b]; });
  }
  for (Index e = 0; e < size(); ++e) {
    targets[e] = values[others[e]];
    others[e] = other[others[e]];
  }
}

}  // namespace pfsolve
