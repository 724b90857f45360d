#include "problems/completion/completion_solver.hpp"

#include <algorithm>
#include <utility>

#include "problems/completion/factor_step.hpp"
#include "solver/run/limits.hpp"
#include "solver/run/stall_watch.hpp"
#include "solver/run/target_gap.hpp"
#include "solver/support/matrices/lanczos.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The rank may grow by a half each epoch, within these counts.
constexpr Index kLeastAtoms = 4;
constexpr Index kMostAtoms = 24;

}  // namespace

CompletionSolver::CompletionSolver(Observed by_row, Observed by_column, Index max_rank,
                                   const Options& options)
    : by_row_(std::move(by_row)),
      by_column_(std::move(by_column)),
      max_rank_(max_rank),
      reduction_(1, 1, options.threads, 0, {}),
      residual_(by_row_, by_column_.rows(), reduction_),
      point_{Factor(by_row_.rows(), 0), {}, Factor(by_column_.rows(), 0)},
      random_(options.seed) {}

double CompletionSolver::failure_probability() const {
  return residual_.bound_is_certain() ? 0 : certificates_ * ResidualMatrix::kFailureProbability;
}

double CompletionSolver::rounding() const {
  return kValueNoise * (std::abs(residual_.correlation()) + residual_.squared_errors());
}

void CompletionSolver::start_from(FactoredPoint point, std::uint64_t seed) {
  (point_ = std::move(point)).normalize();
  point_.truncate(max_rank_, reduction_);
  outside_ = {};
  random_.seed(seed);
}

// Fenchel's bound for the slopes c·G is −c·⟨G, targets⟩ − c²·‖errors‖²/2 − c·R·‖G‖₂. This takes the
// best c ≥ 0.
double CompletionSolver::gap_for(double gradient_norm) const {
  const double squares = residual_.squared_errors();
  const double slope =
      std::max(-residual_.correlation() - radius_ * gradient_norm - rounding(), 0.0);
  return std::max(squares - (slope > 0 ? slope * slope / squares : 0), 0.0) / 2 + rounding();
}

void CompletionSolver::evaluate() {
  residual_.update(point_);
  multiplier_ = std::max(-(residual_.squared_errors() + residual_.correlation()) / radius_, 0.0);
}

void CompletionSolver::survey() {
  constexpr double kNoiseShrinkage = 10;  // it must not drown the old vectors
  // Lanczos needs a few steps for each atom.
  constexpr Index kStepsPerAtom = 3;
  constexpr Index kSpareSteps = 12;
  evaluate();
  const Index rank = point_.rank();
  const RowMatrix right = view_of(point_.right);
  inside_ = 0;
  right_image_.resize(point_.left.rows(), 0);
  if (rank > 0) {
    right_image_ = residual_.times(point_.right);
    inside_ = std::sqrt(std::max(
        symmetric_eigensystem(gram_of(view_of(right_image_), reduction_)).values.maxCoeff(), 0.0));
  }

  const Rows all = Rows::range(0, right.rows());
  const auto leave_span = [&](Vector& vector) {
    if (rank == 0) return;
    Vector parts = Vector::Zero(rank);
    right.add_rows(all, vector.data(), 1, parts.data());
    Vector inside(vector.size());
    right.multiply(all, parts.data(), 1, inside.data());
    vector -= inside;
  };
  // The last search's vectors, with noise for what they missed.
  Vector start = gaussian_vector(right.rows(), random_).normalized() / kNoiseShrinkage;
  if (outside_.values.size() > 0) start += outside_.vectors.rowwise().sum();
  leave_span(start);
  Lanczos lanczos(
      [&](const Vector& in, Vector& out) {
        residual_.gram_product(in, out);
        leave_span(out);
      },
      start, true);
  // Near the optimum few of the last search's vectors gained anything, and fewer are sought.
  const Index useful =
      outside_.values.size() > 0 ? (outside_.values.array() > multiplier_).count() : rank;
  const Index wanted =
      std::clamp(std::min(rank / 2, 2 * (useful + kLeastAtoms)), kLeastAtoms, kMostAtoms);
  const Index steps = std::min(kSpareSteps + kStepsPerAtom * wanted, right.rows() - rank);
  while (lanczos.steps() < steps && lanczos.step()) {
  }
  outside_ = steps > 0 ? lanczos.top_ritz_pairs(wanted) : Eigensystem{};
  outside_.values = outside_.values.cwiseMax(0).cwiseSqrt();
}

// The best atoms are G's top singular pairs in the span of the right factors and the vectors found
// outside it. Those within the span add nothing to the rank. They turn the atoms of tiny weight,
// which the factors' own steps move as slowly as a power iteration, and which hold the gap.
void CompletionSolver::add_atoms() {
  // An atom is worth its place if it gains this share of what the best one does.
  constexpr double kShareOfBest = 0.2;
  const Index fresh = std::clamp<Index>(max_rank_ - point_.rank(), 0, outside_.values.size());
  const Index size = point_.rank() + fresh;
  if (size == 0) return;
  Factor basis(point_.right.rows(), size);
  Factor image(point_.left.rows(), size);
  basis.leftCols(point_.rank()) = point_.right;
  image.leftCols(point_.rank()) = std::exchange(right_image_, {});
  if (fresh > 0) {
    const Factor more = outside_.vectors.leftCols(fresh);
    basis.rightCols(fresh) = more;
    image.rightCols(fresh) = residual_.times(more);
  }
  const Eigensystem pairs = symmetric_eigensystem(gram_of(view_of(image), reduction_));
  const double best = std::sqrt(std::max(pairs.values.maxCoeff(), 0.0));
  const double bar = multiplier_ + kShareOfBest * (best - multiplier_);
  const Index count = std::min<Index>((pairs.values.array() > bar * bar).count(), kMostAtoms);
  if (count > 0) {
    const Factor turn = pairs.vectors.rightCols(count);
    point_.add_atoms(-product_of(view_of(image), turn, reduction_.threads()),
                     product_of(view_of(basis), turn, reduction_.threads()));
  }
}

void CompletionSolver::move_factors(double epoch) {
  // Over-relaxation speeds the small atoms up once the first epochs are past.
  constexpr double kEarlyEpochs = 4;
  constexpr double kLongestStretch = 1.6;
  // The rows' ridge is the multiplier, which is 0 inside the ball. Then the residual's size stands
  // in.
  constexpr double kShareOfResidual = 0.5;
  constexpr double kLeastShare = 1e-12;
  constexpr double kLeastRidge = 1e-100;
  if (point_.rank() == 0) return;

  // ‖A·Bᵀ‖_* ≤ ‖A‖_F·‖B‖_F, with equality for these.
  const Vector roots = point_.values.cwiseSqrt();
  Factor a = point_.left * roots.asDiagonal();
  Factor b = point_.right * roots.asDiagonal();
  evaluate();
  const double stretch = std::clamp(2 * epoch / (epoch + kEarlyEpochs), 1.0, kLongestStretch);
  const double ridge = std::max({multiplier_, kShareOfResidual * max_abs(outside_.values),
                                 kLeastShare * inside_, kLeastRidge});
  FactorStep step{0, multiplier_, ridge, stretch};
  step.limit = radius_ / b.squaredNorm() * radius_;
  improve_factor(by_row_, b, step, reduction_, a);
  step.limit = radius_ / a.squaredNorm() * radius_;
  improve_factor(by_column_, a, step, reduction_, b);
  point_.assign(a, b, reduction_);
  point_.shrink_into(radius_);
}

double CompletionSolver::certify(double target, const std::function<bool()>& hurried) {
  constexpr double kCloseEnough = 1.5;  // for a gap that misses the target anyway
  ++certificates_;
  return gap_for(residual_.norm_bound(random_, [&](double lower, double upper) {
    const double least = gap_for(lower);
    return gap_for(upper) <= (least > target ? kCloseEnough * least : target) || hurried();
  }));
}

Summary CompletionSolver::solve(double radius, double unit, const Options& options) {
  // A certificate is tried once the estimate is below this share of the target, which leaves room
  // for the bound's own slack, and has halved since the last try.
  constexpr double kShareOfTarget = 0.7;
  // At the largest rank, once the atoms in hand hold under this share of the gap, more are needed.
  constexpr double kExhaustedShare = 0.1;
  constexpr double kNegligibleShare = 0.3;  // of the target
  constexpr double kMostDropped = 1e-4;     // of the radius
  Limits limits(options, {});
  counts_ = {};
  radius_ = radius;
  certificates_ = 0;
  point_.shrink_into(radius_);
  const double scale = unit / static_cast<double>(by_row_.size()) * unit;
  const double null = by_row_.targets.squaredNorm() / 2;
  // The cold start is the null model. The target gap is set in the caller's units, which are
  // `scale` times those of the steps.
  const auto scales = [&] {
    return GapScales{scale * null, scale * std::max(null - residual_.squared_errors() / 2, 0.0),
                     scale * rounding()};
  };
  Summary summary;
  summary.null_objective = scale * null;
  const auto step = [&] {
    add_atoms();
    point_.reweigh(by_row_, radius_, reduction_, counts_);
    // The factors' steps would make a dimension of each atom, even of one within the others' span.
    point_.truncate(max_rank_, reduction_);
    move_factors(++summary.epochs);
    // An atom moves G's norm by at most its weight, and so the gap by that times the radius.
    // The cap is for a tiny ball, all of whose points meet the target.
    point_.keep_atoms_above(
        std::min(kNegligibleShare * *summary.target_gap / scale / radius_, kMostDropped * radius_));
    ++counts_.steps;
  };
  StallWatch watch;
  double last_certified = std::numeric_limits<double>::infinity();  // the estimate then
  for (;; step()) {
    survey();
    ++summary.oracle_calls;
    const double estimate = gap_for(std::max(inside_, max_abs(outside_.values)));
    watch.observe(residual_.squared_errors(), estimate);
    summary.objective = scale * residual_.squared_errors() / 2;
    summary.gap_estimate = scale * estimate;
    summary.seconds = limits.seconds();
    summary.target_gap = watch.stalled() ? scales().stalled_target(options, *summary.objective)
                                         : scales().target(options);
    const double target = *summary.target_gap / scale;
    const double wanted = std::min(kShareOfTarget * target, last_certified / 2);
    std::optional<Status> end;
    if (watch.stalled()) end = Status::precision_limit;
    if (point_.rank() >= max_rank_ && (end || gap_for(inside_) < kExhaustedShare * estimate))
      end = Status::rank_limit;
    if (const auto limit = limits.review(summary, summary.epochs)) end = limit;
    // Any point of a tiny ball meets a given tolerance. One step finds the model and its
    // multiplier.
    const bool resolved = summary.epochs > 0 || scales().resolves(scale * estimate);
    if (!end && (estimate > wanted || !resolved)) continue;
    const double gap = certify(target, [&] {
      return end == Status::interrupted || limits.interrupted() || limits.overdue();
    });
    if (gap <= target) end = Status::converged;
    last_certified = estimate;
    if (!end) continue;
    summary.status = *end;
    summary.gap = scale * gap;
    summary.gap_estimate.reset();
    summary.multiplier = scale * multiplier_ * radius_;
    summary.seconds = limits.seconds();
    summary.stages.push_back(
        {"completion", summary.epochs, summary.seconds, summary.objective, summary.gap, counts_});
    return summary;
  }
}

}  // namespace pfsolve
