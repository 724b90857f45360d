#include "problems/completion/factor_step.hpp"

#include "solver/quadratic/ellipsoid_problem.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The other factor moves next, so a row stops after a few steps, or once its squared residual has
/// fallen by this much in one.
constexpr int kRowSteps = 2;
constexpr double kRowFall = 1e-3;

enum Sum { kErrorByScore, kErrorByChange, kScoreByScore, kScoreByChange, kChangeByChange, kSums };

/// One row's ridge problem. Its buffers serve row after row.
class RowSolver {
 public:
  RowSolver(const Factor& other, const FactorStep& step)
      : other_(view_of(other)), step_(step), rank_(other.cols()) {}

  void solve(Rows partners, const double* targets, const double* row, double* direction,
             Vector& sums) {
    const Index size = partners.size();
    if (scores_.size() < size) {
      for (Vector* vector : {&scores_, &errors_, &changes_, &trial_}) vector->resize(size);
      ones_.setOnes(size);
    }
    other_.multiply(partners, row, 1, scores_.data());
    simd::combine(1, scores_.data(), -1, targets, errors_.data(), size);
    gradient_ = step_.multiplier * Eigen::Map<const Vector>(row, rank_);
    other_.add_rows(partners, errors_.data(), 1, gradient_.data());
    diagonal_.setConstant(rank_, step_.damping);
    other_.add_squares(partners, ones_.data(), 1, diagonal_.data());
    changes_.head(size).setZero();
    descend(partners, direction);
    sums[kErrorByScore] += simd::dot(errors_.data(), scores_.data(), size);
    sums[kErrorByChange] += simd::dot(errors_.data(), changes_.data(), size);
    sums[kScoreByScore] += simd::dot(scores_.data(), scores_.data(), size);
    sums[kScoreByChange] += simd::dot(scores_.data(), changes_.data(), size);
    sums[kChangeByChange] += simd::dot(changes_.data(), changes_.data(), size);
  }

 private:
  void descend(Rows partners, double* direction) {
    search_.setZero(rank_);
    double last_size = 1;
    for (int k = 0; k < kRowSteps; ++k) {
      const double size = gradient_.dot(gradient_.cwiseQuotient(diagonal_));
      if (!(size > (k == 0 ? 0 : kRowFall * last_size))) return;
      search_ = size / last_size * search_ - gradient_.cwiseQuotient(diagonal_);
      last_size = size;
      other_.multiply(partners, search_.data(), 1, trial_.data());
      const double length = size / (simd::dot(trial_.data(), trial_.data(), partners.size()) +
                                    step_.damping * search_.squaredNorm());
      simd::add_scaled(length, search_.data(), direction, rank_);
      trial_.head(partners.size()) *= length;
      changes_.head(partners.size()) += trial_.head(partners.size());
      if (k + 1 == kRowSteps) return;
      gradient_ += length * step_.damping * search_;
      other_.add_rows(partners, trial_.data(), 1, gradient_.data());
    }
  }

  RowMatrix other_;
  const FactorStep& step_;
  Index rank_;
  Vector scores_, errors_, changes_, trial_, ones_;  // one number an entry
  Vector gradient_, diagonal_, search_;              // one number a factor
};

}  // namespace

void improve_factor(const Observed& observed, const Factor& other, const FactorStep& step,
                    RowReduction& reduction, Factor& own) {
  Factor direction = Factor::Zero(own.rows(), own.cols());
  Vector sums(kSums);
  const double work =
      static_cast<double>(observed.size() * own.cols()) / static_cast<double>(own.rows());
  reduction.sum(Rows::range(0, own.rows()), work, 1, sums, [&](Rows rows, int, Vector& sum) {
    RowSolver solver(other, step);
    for (Index i = rows[0]; i < rows[0] + rows.size(); ++i) {
      solver.solve(observed.partners(i), observed.targets.data() + observed.offsets[i], &own(i, 0),
                   &direction(i, 0), sum);
    }
    return 0.0;
  });

  const double length = simd::dot(own.data(), own.data(), own.size());
  const double overlap = simd::dot(own.data(), direction.data(), own.size());
  EllipsoidProblem plane(2);
  plane.gradient << sums[kErrorByScore], sums[kErrorByChange];
  plane.hessian << sums[kScoreByScore], sums[kScoreByChange], sums[kScoreByChange],
      sums[kChangeByChange];
  plane.normal << length, overlap;
  plane.curvature << length, overlap, overlap,
      simd::dot(direction.data(), direction.data(), own.size());
  plane.slack = std::max(step.limit - length, 0.0) / 2;
  double multiplier = step.multiplier;
  const EllipsoidProblem::Small best = plane.solve(multiplier);
  constexpr double kValueRounding = 1e-15;
  for (const double stretch : {step.stretch, 1.0}) {
    EllipsoidProblem::Small c = stretch * best;
    const double scale = std::sqrt(
        std::min(step.limit / (length + c.dot(2 * plane.normal + plane.curvature * c)), 1.0));
    c *= scale;
    c[0] -= 1 - scale;
    if (!c.allFinite() || plane.value(c) > kValueRounding * std::abs(sums[kErrorByScore])) continue;
    simd::combine(1 + c[0], own.data(), c[1], direction.data(), own.data(), own.size());
    return;
  }
}

}  // namespace pfsolve
