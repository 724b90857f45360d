#include "solver/batch/certificate.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The allowance for rounding, relative to the size of the terms that were added.
constexpr double kRounding = 16 * std::numeric_limits<double>::epsilon();

void require_finite(double value) {
  if (std::isfinite(value)) return;
  throw std::domain_error(
      "the objective or its gradient is not finite; if the data or the set is of a huge scale, "
      "rescale it");
}

}  // namespace

Certificate::Certificate(Passes& passes, const FeasibleSet& set) : passes_(passes), set_(set) {
  atom_.want_proof(true);
}

void Certificate::offer_point(const Vector& point) {
  point_ = point;
  constrained_ = point.head(set_.dimension());
  set_.remove_rounding(constrained_);
  point_.head(set_.dimension()) = constrained_;

  if (passes_.scored() != nullptr) {
    const double value = passes_.value(point_, scores_, slopes_);
    // A relative error in each score moves the value by this much.
    const FiniteSum& sum = passes_.objective();
    const double sensitivity = sum.team().sum(scores_.cwiseProduct(slopes_).cwiseAbs().sum()) /
                               static_cast<double>(sum.all_terms());
    keep_if_best(value, std::abs(value) + sensitivity);
    // Balancing changes the slopes, unless the intercept is already the best.
    const bool at_null = max_abs(constrained_) == 0 && passes_.scored()->free_design() == nullptr;
    gradient_is_at_best_ = value == best_value_ && (sum.free_dimension() == 0 || at_null);
    bound_by_slopes();
    return;
  }
  const double value = passes_.mean_gradient(point_, passes_.all(), gradient_);
  keep_if_best(value, std::abs(value));
  if (passes_.objective().free_dimension() == 0) {
    bound_by_plane(value - dot(gradient_, point_),
                   std::abs(value) + gradient_.cwiseProduct(point_).cwiseAbs().sum());
  }
}

void Certificate::offer_slopes(const Vector& slopes) {
  slopes_ = slopes;
  gradient_is_at_best_ = false;
  bound_by_slopes();
}

void Certificate::change_set(const Vector& point) {
  lower_bound_ = -kInfinity;
  gradient_is_at_best_ = false;
  atom_ = {};
  atom_.want_proof(true);
  if (best_plane_.size() > 0) {
    gradient_.head(set_.dimension()) = best_plane_;
    bound_by_plane(best_plane_offset_, best_plane_magnitude_);
  }
  if (point == best_point_) return;
  best_value_ = kInfinity;
  offer_point(point);
}

std::optional<double> Certificate::gap() const {
  if (lower_bound_ == -kInfinity) return std::nullopt;
  return std::max(upper_bound_ - lower_bound_, 0.0);
}

void Certificate::keep_if_best(double value, double magnitude) {
  require_finite(value);
  // Where rounding cannot tell two values apart, the later point is the more exact.
  if (value > best_value_ + kRounding / 4 * magnitude) return;
  best_point_ = point_;
  best_value_ = value;
  upper_bound_ = value + kRounding * magnitude;
}

void Certificate::bound_by_slopes() {
  // Slopes that do not sum to zero give a plane that falls without end along the intercept.
  if (passes_.scored()->has_free()) passes_.scored()->balance(slopes_);
  passes_.combine(slopes_, gradient_);
  const double conjugate = passes_.conjugate(slopes_);
  bound_by_plane(-conjugate, std::abs(conjugate));
}

void Certificate::bound_by_plane(double offset, double magnitude) {
  constrained_ = gradient_.head(set_.dimension());
  require_finite(max_abs(constrained_));
  set_.minimize(constrained_, atom_);
  const double lowest = atom_.dot(constrained_) - atom_.error();
  const double bound = offset + lowest - kRounding * (magnitude + std::abs(lowest));
  if (!std::isfinite(bound) || bound <= lower_bound_) return;
  lower_bound_ = bound;
  best_plane_ = constrained_;
  best_plane_low_ = lowest;
  best_plane_offset_ = offset;
  best_plane_magnitude_ = magnitude;
}

std::optional<double> Certificate::multiplier(const Vector& centre) const {
  if (best_plane_.size() == 0) return std::nullopt;
  return std::max(dot(best_plane_, centre) - best_plane_low_, 0.0);
}

}  // namespace pfsolve
