#include "pfsolve/problems/data/dataset.hpp"

#include <algorithm>

namespace pfsolve {

std::vector<double> distinct_labels(const Vector& labels, std::size_t most) {
  std::vector<double> distinct;
  for (const double label : labels) {
    // Two classes are the usual case, and this test of them has no branch to mispredict.
    if (!distinct.empty() &&
        std::min(std::abs(label - distinct.front()), std::abs(label - distinct.back())) == 0) {
      continue;
    }
    const auto place = std::lower_bound(distinct.begin(), distinct.end(), label);
    if (place != distinct.end() && *place == label) continue;
    if (distinct.size() == most) break;
    distinct.insert(place, label + 0.0);  // −0 becomes 0
  }
  return distinct;
}

}  // namespace pfsolve
