#include "solver/corrective/secant_model.hpp"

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
  constexpr std::size_t kMemory = 20;     // an update costs its square in products of vectors
  constexpr double kLeastCosine = 1e-10;  // below it, a pair would make the estimate singular
  constexpr double kFlattening = 4;
  const double curvature = dot(step, gradient_change);
  if (!(curvature > kLeastCosine * norm(step) * norm(gradient_change))) {
    diagonal_ /= kFlattening;  // the objective is flat along the step, so the next may be longer
  } else {
    if (pairs_.size() == kMemory) pairs_.pop_front();
    pairs_.push_back({step, gradient_change / std::sqrt(curvature), {}});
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

}  // namespace pfsolve
