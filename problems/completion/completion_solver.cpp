#include "problems/completion/completion_solver.hpp"

#include <algorithm>

#include "problems/completion/factor_step.hpp"
#include "solver/run/stall_watch.hpp"
#include "solver/run/target_gap.hpp"
#include "solver/support/lanczos.hpp"
#include "solver/support/stopwatch.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

CompletionSolver::CompletionSolver(Observed by_row, Observed by_column, Index max_rank,
                                   const Options& options)
    : by_row_(std::move(by_row)),
      by_column_(std::move(by_column)),
      max_rank_(max_rank),
      reduction_(1, 1, options.threads, 0, {}),
      residual_(by_row_, by_column_.rows(), reduction_),
      point_{Factor(by_row_.rows(), 0), {}, Factor(by_column_.rows(), 0)},
      random_(options.seed) {}

double CompletionSolver::failure_chance() const {
  return residual_.bound_is_certain() ? 0 : certificates_ * ResidualMatrix::kFailureChance;
}

double CompletionSolver::rounding() const {
  return 1e-14 * (std::abs(residual_.correlation()) + residual_.squared_errors());
}

void CompletionSolver::start_from(FactoredPoint point, std::uint64_t seed) {
  (point_ = std::move(point)).normalize();
  outside_ = {};
  random_.seed(seed);
}

// Fenchel's bound for the slopes c·G is −c·⟨G, targets⟩ − c²·‖errors‖²/2 − c·R·‖G‖₂, at the best c
// ≥ 0.
double CompletionSolver::gap_for(double gradient_norm) const {
  const double squares = residual_.squared_errors();
  const double slope =
      std::max(-residual_.correlation() - radius_ * gradient_norm - rounding(), 0.0);
  return std::max(squares - (slope > 0 ? slope * slope / squares : 0), 0.0) / 2 + rounding();
}

void CompletionSolver::survey() {
  residual_.update(point_);
  price_ = std::max(-(residual_.squared_errors() + residual_.correlation()) / radius_, 0.0);
  const Index rank = point_.rank();
  const RowMatrix right = view_of(point_.right);
  inside_ = 0;
  if (rank > 0) {
    const Factor image = residual_.times(point_.right);
    inside_ = std::sqrt(std::max(
        symmetric_eigensystem(gram_of(view_of(image), reduction_)).values.maxCoeff(), 0.0));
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
  Vector start = gaussian_vector(right.rows(), random_).normalized() / 10;
  if (outside_.values.size() > 0) start += outside_.vectors.rowwise().sum();
  leave_span(start);
  Lanczos lanczos(
      [&](const Vector& in, Vector& out) {
        residual_.gram_product(in, out);
        leave_span(out);
      },
      start, true);
  const Index wanted = std::clamp<Index>(rank / 2, 4, 24);
  const Index steps = std::min(12 + 3 * wanted, right.rows() - rank);
  while (lanczos.steps() < steps && lanczos.step()) {
  }
  outside_ = steps > 0 ? lanczos.top_ritz_pairs(wanted) : Eigensystem{};
  outside_.values = outside_.values.cwiseMax(0).cwiseSqrt();
}

void CompletionSolver::improve(double epoch) {
  const double top = max_abs(outside_.values);
  // An atom is worth its place if it gains a fair part of what the best does.
  const double bar = std::max(price_ + 0.2 * (top - price_), price_ + 0.1 * (inside_ - price_));
  const Index count =
      std::min<Index>((outside_.values.array() > bar).count(), max_rank_ - point_.rank());
  if (count > 0) {
    const Factor more = outside_.vectors.leftCols(count);
    point_.add_atoms(-residual_.times(more), more);
  }
  point_.reweigh(by_row_, radius_, reduction_);
  if (point_.rank() == 0) return;

  // ‖A·Bᵀ‖_* ≤ ‖A‖_F·‖B‖_F, with equality for these.
  const Vector roots = point_.values.cwiseSqrt();
  Factor a = point_.left * roots.asDiagonal();
  Factor b = point_.right * roots.asDiagonal();
  residual_.update(point_);
  const double price =
      std::max(-(residual_.squared_errors() + residual_.correlation()) / radius_, 0.0);
  // Atoms of tiny weight settle as slowly as a power iteration, which over-relaxation speeds up.
  const double stretch = std::clamp(2 * epoch / (epoch + 4), 1.0, 1.85);
  FactorStep step{0, price, std::max({price, top / 2, 1e-12 * inside_, 1e-100}), stretch};
  step.limit = radius_ / b.squaredNorm() * radius_;
  improve_factor(by_row_, b, step, reduction_, a);
  step.limit = radius_ / a.squaredNorm() * radius_;
  improve_factor(by_column_, a, step, reduction_, b);
  point_.assign(a, b, reduction_);
  point_.values *= std::min(radius_ / point_.values.sum(), 1.0);
}

double CompletionSolver::certify(double target, const std::function<bool()>& hurried) {
  ++certificates_;
  return gap_for(residual_.norm_bound(random_, [&](double lower, double upper) {
    const double least = gap_for(lower);
    return gap_for(upper) <= (least > target ? 1.5 * least : target) || hurried();
  }));
}

Summary CompletionSolver::solve(double radius, double unit, const Options& options) {
  const Stopwatch stopwatch;
  radius_ = radius;
  certificates_ = 0;
  if (point_.rank() > 0) point_.values *= std::min(radius_ / point_.values.sum(), 1.0);
  const double scale = unit / static_cast<double>(by_row_.size()) * unit;
  const double null = by_row_.targets.squaredNorm() / 2;
  // The cold start is the null model. The rule is in the caller's units, and the steps are in
  // these.
  const auto scales = [&] {
    return GapScales{scale * null, scale * std::max(null - residual_.squared_errors() / 2, 0.0),
                     scale * rounding()};
  };
  Summary summary;
  summary.null_objective = scale * null;
  const auto interrupted = [&] {
    return options.interrupt != nullptr && options.interrupt->load();
  };
  StallWatch watch;
  double last_certified = std::numeric_limits<double>::infinity();  // the estimate then
  for (;; improve(++summary.epochs)) {
    survey();
    ++summary.oracle_calls;
    const double estimate = gap_for(std::max(inside_, max_abs(outside_.values)));
    watch.observe(residual_.squared_errors(), estimate);
    summary.objective = scale * residual_.squared_errors() / 2;
    summary.gap_estimate = scale * estimate;
    summary.seconds = stopwatch.seconds();
    summary.target_gap = watch.stalled() ? scales().stalled_target(options, *summary.objective)
                                         : scales().target(options);
    const double target = *summary.target_gap / scale;
    // The share leaves room for the bound's own slack.
    const double wanted = std::min(0.7 * target, last_certified / 2);
    std::optional<Status> end;
    if (watch.stalled()) end = Status::precision_limit;
    if (point_.rank() >= max_rank_ && (end || gap_for(inside_) < 0.1 * estimate))
      end = Status::rank_limit;
    if (summary.seconds >= options.max_seconds) end = Status::time_limit;
    if (summary.epochs >= options.max_epochs) end = Status::epoch_limit;
    if (interrupted() || (options.on_progress && !options.on_progress(summary)))
      end = Status::interrupted;
    // Any point of a tiny ball meets a given tolerance. One step finds the model and its
    // multiplier.
    const bool resolved =
        summary.epochs > 0 ||
        scale * estimate <= std::max(kResolvedShare * scales().gain, scales().least_gap());
    if (!end && (estimate > wanted || !resolved)) continue;
    const double gap = certify(target, [&] {
      return end == Status::interrupted || interrupted() ||
             stopwatch.seconds() >= options.max_seconds + 1;
    });
    if (gap <= target) end = Status::converged;
    last_certified = estimate;
    if (!end) continue;
    summary.status = *end;
    summary.gap = scale * gap;
    summary.gap_estimate.reset();
    summary.multiplier = scale * price_ * radius_;
    summary.seconds = stopwatch.seconds();
    return summary;
  }
}

}  // namespace pfsolve
