#include "solver/stochastic/slopes/feature_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

namespace pfsolve {

Vector mean_squares(Passes& passes, const Design& design) {
  constexpr Index kRuns = 32;
  constexpr Index kRun = 32;
  const double* weights = passes.scored()->row_weights();
  const Vector ones = Vector::Ones(kRun);
  const Index stride = std::max(design.rows() / kRuns, kRun);
  Vector squares = Vector::Zero(design.columns());
  Index count = 0;
  for (Index first = 0; first < design.rows(); first += stride) {
    const Rows run = Rows::range(first, std::min(kRun, design.rows() - first));
    design.add_squares(run, weights != nullptr ? weights + first : ones.data(), 1, squares.data());
    count += run.size();
  }
  passes.team().add_up(squares);
  return squares / static_cast<double>(passes.team().count(count));
}

std::optional<Vector> unlike_units(const Vector& squares, Index outputs) {
  constexpr double kUnlike = 100;  // below this, closed forms are the faster
  if (squares.size() * outputs > kMostStretchedWeights) return std::nullopt;
  std::vector<double> used;
  std::copy_if(squares.begin(), squares.end(), std::back_inserter(used),
               [](double square) { return square > 0 && std::isfinite(square); });
  if (used.empty()) return std::nullopt;
  std::sort(used.begin(), used.end());
  const double usual = used[used.size() / 4];
  if (used.back() < kUnlike * kUnlike * usual) return std::nullopt;
  return (squares.array().max(usual).min(used.back()) / usual).sqrt();
}

}  // namespace pfsolve
