#include "solver/corrective/secant_stage.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {

void SecantModel::apply_first(std::size_t count, const Vector& in, Vector& out) const {
  out = diagonal_.cwiseProduct(in);
  for (std::size_t k = 0; k < count; ++k) {
    add_scaled(dot(pairs_[k].added, in), pairs_[k].added, out);
    add_scaled(-dot(pairs_[k].removed, in), pairs_[k].removed, out);
  }
}

void SecantModel::learn(const Vector& step, const Vector& gradient_change) {
  constexpr std::size_t kMemory = 20;
  const double bend = dot(step, gradient_change);
  if (!(bend > 1e-10 * norm(step) * norm(gradient_change))) {
    diagonal_ /= 4;  // the objective is flat along the step, so the next may be longer
  } else {
    if (pairs_.size() == kMemory) pairs_.pop_front();
    pairs_.push_back({step, gradient_change / std::sqrt(bend), {}});
    diagonal_.setConstant(norm(gradient_change) / norm(step));
  }
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    Vector image;
    apply_first(k, pairs_[k].step, image);
    const double modelled = dot(pairs_[k].step, image);
    pairs_[k].removed =
        modelled > 0 ? Vector(image / std::sqrt(modelled)) : Vector::Zero(image.size());
  }
}

SecantStage::SecantStage(Run& run)
    : run_(run),
      point_(run.certificate()->best_point()),
      value_(run.passes()->mean_gradient(point_, run.passes()->all(), gradient_)),
      model_(point_.size(), norm(gradient_) / std::max(run.geometry().outer_radius, 1e-150)),
      solver_(run.set()) {
  measure_gap();
}

void SecantStage::measure_gap() { gap_ = dot(gradient_, point_ - run_.set().minimize(gradient_)); }

void SecantStage::step() {
  if (watch_.failures() > 1) solver_.forget();
  Vector target;
  solver_.solve({model_, point_, gradient_, 0.05, 200, [&] { return run_.limit(1).has_value(); }},
                point_, target);
  const double rate = dot(gradient_, target - point_);
  Vector point;
  Vector gradient;
  for (double share = 1; share > 1e-12 && !run_.limit(1); share /= 4) {
    combine(1 - share, point_, share, target, point);
    const double value = run_.passes()->mean_gradient(point, run_.passes()->all(), gradient);
    if (value <= value_ + 1e-4 * share * std::min(rate, 0.0) + 1e-14 * std::abs(value_)) {
      model_.learn(point - point_, gradient - gradient_);
      point_ = point;
      gradient_ = gradient;
      value_ = value;
      measure_gap();
      break;
    }
  }
  watch_.observe(value_, gap_);
}

void SecantStage::advance() {
  const double epochs = run_.epochs();
  do {
    step();
    if (run_.checkpoint_due()) run_.checkpoint(point_, 0);
  } while (gap_ > run_.target_gap(value_) && !stalled() && !run_.limit(1) &&
           run_.epochs() < 1.5 * epochs + 10);
}

void SecantStage::report(Summary& /*summary*/) { run_.offer(point_); }

}  // namespace pfsolve
