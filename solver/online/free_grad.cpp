#include "pfsolve/solver/online/free_grad.hpp"

#include <algorithm>
#include <cmath>

#include "solver/support/require.hpp"

namespace pfsolve {

FreeGrad::FreeGrad(std::optional<double> gradient_bound) : fixed_bound_(gradient_bound) {
  if (gradient_bound) require_positive("gradient_bound", *gradient_bound);
  reset();
}

void FreeGrad::update(double gradient) {
  if (!std::isfinite(gradient)) throw std::domain_error("the gradient is a NaN or an infinity");
  if (fixed_bound_) {
    require(std::abs(gradient) <= *fixed_bound_ * (1 + 1e-9),
            "a gradient of size {} exceeds gradient_bound = {}", std::abs(gradient), *fixed_bound_);
  }
  if (gradient == 0) return;
  // Beside a gradient this much larger all the past is rounding noise, so it starts afresh.
  if (std::abs(gradient) > 1e16 * bound_ * unit_) {
    reset();
    unit_ = std::abs(gradient);
    return;
  }
  const double clipped = std::clamp(gradient / unit_, -bound_, bound_);
  if (!fixed_bound_) bound_ = std::max(bound_, std::abs(gradient) / unit_);
  gradient_sum_ += clipped;
  square_sum_ += clipped * clipped;

  const double spread = square_sum_ + bound_ * std::abs(gradient_sum_);
  const double rate = (square_sum_ + spread) / spread / (2 * spread) / std::sqrt(square_sum_);
  const double exponent = gradient_sum_ * gradient_sum_ / (2 * spread);
  point_ = -gradient_sum_ * rate * std::exp(std::min(exponent, 700.0));
}

void FreeGrad::reset() {
  unit_ = fixed_bound_.value_or(0);
  bound_ = 1;
  gradient_sum_ = 0;
  square_sum_ = 1;
  point_ = 0;
}

}  // namespace pfsolve
