#include "solver/corrective/steps/working_set.hpp"

#include <algorithm>
#include <numeric>

#include "solver/support/vectors.hpp"

namespace pfsolve {

WorkingSet::WorkingSet(const BudgetStructure& structure, const ScoreIterate& iterate)
    : structure_(structure), iterate_(iterate), outputs_(iterate.outputs()) {}

void WorkingSet::gather(const Vector& whole, Vector& part) const {
  part.resize(std::ssize(features_) * outputs_);
  double* to = part.data();
  for (const Index j : features_) {
    for (Index k = 0; k < outputs_; ++k) *to++ = whole[j * outputs_ + k];
  }
}

void WorkingSet::scatter(const Vector& part, double otherwise, Vector& whole) const {
  whole.setConstant(iterate_.weights().size(), otherwise);
  const double* from = part.data();
  for (const Index j : features_) {
    for (Index k = 0; k < outputs_; ++k) whole[j * outputs_ + k] = *from++;
  }
}

void WorkingSet::rate_features(const Vector& gradient, Vector& gains) const {
  const BudgetStructure& s = structure_;
  if (s.exact) {
    gains = -gradient;
  } else {
    gains = gradient.cwiseAbs();
    if (s.lower.size() > 0) gains = (gradient.array() > 0 && s.lower.array() == 0).select(0, gains);
    if (s.upper.size() > 0) gains = (gradient.array() < 0 && s.upper.array() == 0).select(0, gains);
  }
  if (s.costs.size() > 0) gains.array() /= s.costs.array();
  if (!s.group.empty()) {
    Vector squares = Vector::Zero(*std::max_element(s.group.begin(), s.group.end()) + 1);
    for (Index e = 0; e < gains.size(); ++e) squares[s.group[e]] += gains[e] * gains[e];
    squares = squares.cwiseSqrt();
    for (Index e = 0; e < gains.size(); ++e) gains[e] = squares[s.group[e]];
  }
  if (outputs_ > 1) gains = Vector(gains.reshaped(outputs_, Eigen::AutoSize).colwise().maxCoeff());
}

bool WorkingSet::update(const Vector& gradient, double gap) {
  const Index all = iterate_.objective().features();
  if (closed_) return false;
  if (std::isinf(structure_.budget) || all <= 32) {
    if (!features_.empty()) return false;
    choose(all);
    return true;
  }
  rate_features(gradient, gains_);
  const Vector& weights = iterate_.weights();
  const auto in_use = [&](Index j) {
    return outputs_ == 1 ? weights[j] != 0 : !weights.segment(j * outputs_, outputs_).isZero(0);
  };
  std::vector<Index> used;
  if (features_.empty()) {
    for (Index j = 0; j < all; ++j) {
      if (in_use(j)) used.push_back(j);
    }
  }
  std::copy_if(features_.begin(), features_.end(), std::back_inserter(used), in_use);
  const Index wanted = std::max(std::ssize(used) * 3 / 2 + 32, std::min<Index>(all / 64, 1000));

  if (!features_.empty() && std::ssize(features_) <= 3 * wanted) {
    // What the budget earns now, against the best that is on offer inside and outside.
    const double price = -dot(gradient, weights) / structure_.budget;
    double inside = -std::numeric_limits<double>::infinity();
    double outside = inside;
    Index next = 0;
    for (const Index j : features_) {
      inside = std::max(inside, gains_[j]);
      if (j > next) outside = std::max(outside, gains_.segment(next, j - next).maxCoeff());
      next = j + 1;
    }
    if (next < all) outside = std::max(outside, gains_.tail(all - next).maxCoeff());
    const bool capped =
        structure_.upper.size() > 0 && !structure_.exact &&
        (structure_.upper.array().isFinite() && structure_.upper.array() != 0).any();
    double least = inside;  // caps let features in use earn more than the marginal price
    for (const Index j : used) least = std::min(least, gains_[j]);
    if (outside <= (capped ? least : price + 0.5 * (inside - price))) {
      if (!capped) screen(gap);
      return false;
    }
  }
  for (const Index j : used) gains_[j] = std::numeric_limits<double>::infinity();
  choose(wanted);
  return true;
}

void WorkingSet::choose(Index size) {
  const Design& whole = iterate_.objective().design();
  selected_.reset();
  features_.clear();
  if (3 * size >= 2 * whole.columns()) {
    features_.resize(whole.columns());
    std::iota(features_.begin(), features_.end(), 0);
    return;
  }
  // The best `size` so far are kept whenever twice that many have beaten the last cut.
  const auto better = [&](Index a, Index b) {
    return gains_[a] > gains_[b] || (gains_[a] == gains_[b] && a < b);
  };
  const auto keep_best = [&] {
    std::nth_element(features_.begin(), features_.begin() + (size - 1), features_.end(), better);
    features_.resize(size);
    return gains_[features_.back()];
  };
  double cut = -std::numeric_limits<double>::infinity();
  for (Index j = 0; j < gains_.size(); ++j) {
    if (gains_[j] <= cut) continue;
    features_.push_back(j);
    if (std::ssize(features_) == 2 * size) cut = keep_best();
  }
  keep_best();
  std::sort(features_.begin(), features_.end());
  selected_ = whole.select(features_, iterate_.passes().threads());
  iterate_.passes().count_epochs(0.5);
}

// Gap-safe screening (Ndiaye et al., 2017). For a loss with ℓ″ ≤ β, the slopes lie within
// √(2βn·gap) of the optimal ones, which bounds how far each gain is from its own. A feature whose
// gain cannot reach the largest is in no optimum. The rule pays only once it clears all outside the
// working set.
void WorkingSet::screen(double gap) {
  const ScoreObjective& objective = iterate_.objective();
  const Design& whole = objective.design();
  if (!may_close_ || !std::isfinite(objective.smoothness()) || gap > 1e-3 * iterate_.value() ||
      objective.team().count(2 * design().entries() - whole.entries()) > 0) {
    return;
  }
  if (column_lengths_.size() == 0) {
    Vector squares(whole.columns());
    iterate_.passes().sweep(
        whole, 0.5, squares, [&](Rows block, Passes::Scratch& scratch, Vector& sum) {
          whole.add_squares(block, scratch.slopes.setOnes().data(), 1, sum.data());
          return 0.0;
        });
    // A gain is a seminorm of the gradient, so the same formula carries the errors through.
    BudgetStructure plain{.costs = structure_.costs, .group = structure_.group};
    const Vector lengths = squares.cwiseSqrt().transpose().replicate(outputs_, 1).reshaped();
    WorkingSet(plain, iterate_).rate_features(lengths, column_lengths_);
  }
  const double radius = std::sqrt(2 * objective.smoothness() * gap);
  const double least_top = (gains_ - radius * column_lengths_).maxCoeff();
  Vector most = gains_ + radius * column_lengths_;
  for (const Index j : features_) most[j] = -std::numeric_limits<double>::infinity();
  closed_ = most.maxCoeff() < least_top;
}

}  // namespace pfsolve
