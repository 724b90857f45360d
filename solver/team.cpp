#include "pfsolve/solver/team.hpp"

#include <algorithm>

namespace pfsolve {

double Team::max(double value) const {
  if (!transport_) return value;
  const std::vector<double> all = gather(std::vector{value});
  return *std::max_element(all.begin(), all.end());
}

Vector Team::sums_before(const Vector& values) const {
  const std::vector<double> all = gather(std::vector(values.begin(), values.end()));
  Vector sums = Vector::Zero(values.size());
  for (Index e = 0; e < rank() * values.size(); ++e) sums[e % values.size()] += all[e];
  return sums;
}

Index Team::count_before(Index value) const {
  return static_cast<Index>(sums_before(Vector::Constant(1, static_cast<double>(value)))[0]);
}

}  // namespace pfsolve
