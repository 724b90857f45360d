#include "pfsolve/solver/online/hedge.hpp"

#include "solver/online/check_gradient.hpp"

namespace pfsolve {

Hedge::Hedge(Index experts, double learning_rate)
    : learning_rate_(require_positive("learning_rate", learning_rate)) {
  require(experts > 0, "the number of experts must be positive, not {}", experts);
  loss_sums_.resize(experts);
  reset();
}

void Hedge::update(const Vector& losses) {
  checked_norm(losses, loss_sums_.size());
  loss_sums_ += losses;
  // The floor keeps every weight positive: a far worse expert may be the only one awake.
  weights_ = (-learning_rate_ * (loss_sums_.array() - loss_sums_.minCoeff())).max(-700.0).exp();
  weights_ /= weights_.sum();
}

void Hedge::reset() {
  loss_sums_.setZero();
  weights_.setConstant(loss_sums_.size(), 1 / static_cast<double>(loss_sums_.size()));
}

}  // namespace pfsolve
