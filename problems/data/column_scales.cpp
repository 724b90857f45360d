#include "pfsolve/problems/data/column_scales.hpp"

#include <algorithm>

#include "problems/data/columns.hpp"

namespace pfsolve {
namespace {

/// For each column, the team's sum of term(row, column, value) over its non-zeros.
template <class Term>
Eigen::ArrayXd column_sums(const RowMatrix& x, const Team& team, const Term& term) {
  Vector sums = Vector::Zero(x.columns());
  x.for_each_entry(Rows::range(0, x.rows()), [&](Index i, Index j, double value) {
    if (value != 0) sums[j] += term(i, j, value);
  });
  team.add_up(sums);
  return sums;
}

}  // namespace

ScaleRange column_scale_range(const RowMatrix& features, const Team& team) {
  const RowMatrix x = mostly_empty(features, team)
                          ? take_columns(features, used_columns(features, team))
                          : features;
  const auto counts = column_sums(x, team, [](Index, Index, double) { return 1.0; });
  const auto scales =
      column_sums(x, team, [&](Index, Index j, double v) { return std::abs(v) / counts[j]; });
  const double greatest = scales.maxCoeff();
  return {(scales > 0).select(scales, greatest).minCoeff(), greatest};
}

Vector column_deviations(const Dataset& data) {
  const Vector weights = relative_weights(data);
  const auto rows = static_cast<double>(data.team.count(data.rows()));
  const auto mean = [&](const auto& term) {
    return column_sums(data.features, data.team, [&](Index i, Index j, double value) {
      const double weight = weights.size() > 0 ? weights[i] : 1;
      return weight > 0 ? weight / rows * term(j, value) : 0;
    });
  };
  // In units of the mean magnitude, squares neither overflow nor vanish.
  const Eigen::ArrayXd sizes = mean([](Index, double v) { return std::abs(v); });
  const Eigen::ArrayXd units = (sizes > 1e-300).select(sizes, 1);
  const auto centres = mean([&](Index j, double v) { return v / units[j]; });
  const auto spread =
      mean([&](Index j, double v) { return std::pow(v / units[j] - centres[j], 2); });
  const Eigen::ArrayXd zeros = 1 - mean([](Index, double) { return 1.0; });
  const Eigen::ArrayXd deviations =
      (spread + (zeros > 1e-9).select(zeros, 0) * centres.square()).sqrt();
  return (deviations > 1e-9).select(deviations, 1) * units;
}

}  // namespace pfsolve
