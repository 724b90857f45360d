#include "pfsolve/solver/online/sleeping_experts.hpp"

#include <utility>

#include "solver/support/require.hpp"

namespace pfsolve {

SleepingExperts::SleepingExperts(std::unique_ptr<OnlineLearner> base) : base_(std::move(base)) {
  require(base_ != nullptr, "the base learner is null");
}

const Vector& SleepingExperts::weights(const std::vector<bool>& awake) {
  weights_ = base_->point();
  require_size("the list of who is awake", std::ssize(awake), weights_.size());
  for (Index k = 0; k < weights_.size(); ++k) {
    if (!awake[k]) weights_[k] = 0;
  }
  require(weights_.sum() > 0, "no expert with a positive weight is awake");
  weights_ /= weights_.sum();
  awake_ = awake;
  return weights_;
}

void SleepingExperts::update(const Vector& losses) {
  require(!awake_.empty(), "call weights() before update() in each round");
  require_size("the vector of losses", losses.size(), weights_.size());
  double mixture_loss = 0;
  for (Index k = 0; k < losses.size(); ++k) {
    if (awake_[k]) mixture_loss += weights_[k] * losses[k];
  }
  surrogate_losses_ = losses;
  for (Index k = 0; k < losses.size(); ++k) {
    if (!awake_[k]) surrogate_losses_[k] = mixture_loss;
  }
  base_->update(surrogate_losses_);
  awake_.clear();
}

}  // namespace pfsolve
