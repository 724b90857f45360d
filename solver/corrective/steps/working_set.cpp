#include "solver/corrective/steps/working_set.hpp"

#include <algorithm>
#include <numeric>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Beside the features in use, half as many again and this many more. Fewer would cost more passes
/// over all the data than they save.
constexpr Index kSpareFeatures = 32;
/// Wide data starts with this part of its features, up to the most, since its support will be
/// large.
constexpr Index kFirstPart = 64;
constexpr Index kMostAtFirst = 1000;
/// A set of this many times the size that is wanted is worth a pass to cut down.
constexpr Index kMostExcess = 3;
/// A feature outside is missed once it offers this share of the best gain inside, over the
/// multiplier.
constexpr double kMissedShare = 0.5;
/// To copy more than this share of the columns saves too little.
constexpr double kMostCopied = 2.0 / 3;

/// How fast each feature lowers the objective, per unit of budget.
void rate_features(const BudgetStructure& s, Index outputs, const Vector& gradient, Vector& gains) {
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
  if (outputs > 1) gains = Vector(gains.reshaped(outputs, Eigen::AutoSize).colwise().maxCoeff());
}

}  // namespace

WorkingSet::WorkingSet(const BudgetStructure& structure, LocalModel& model)
    : structure_(structure), model_(model), outputs_(model.outputs()) {}

void WorkingSet::gather(const Vector& whole, Vector& part) const {
  part.resize(std::ssize(features_) * outputs_);
  double* to = part.data();
  for (const Index j : features_) {
    for (Index k = 0; k < outputs_; ++k) *to++ = whole[j * outputs_ + k];
  }
}

void WorkingSet::scatter(const Vector& part, double otherwise, Vector& whole) const {
  whole.setConstant(model_.point().size(), otherwise);
  const double* from = part.data();
  for (const Index j : features_) {
    for (Index k = 0; k < outputs_; ++k) whole[j * outputs_ + k] = *from++;
  }
}

std::vector<Index> WorkingSet::features_in_use() const {
  const Vector& weights = model_.point();
  const auto in_use = [&](Index j) {
    return outputs_ == 1 ? weights[j] != 0 : !weights.segment(j * outputs_, outputs_).isZero(0);
  };
  std::vector<Index> used;
  for (Index j = 0, all = features_.empty() ? all_features() : 0; j < all; ++j) {
    if (in_use(j)) used.push_back(j);
  }
  std::copy_if(features_.begin(), features_.end(), std::back_inserter(used), in_use);
  return used;
}

bool WorkingSet::is_capped() const {
  return structure_.upper.size() > 0 && !structure_.exact &&
         (structure_.upper.array().isFinite() && structure_.upper.array() != 0).any();
}

// What the budget earns now, against the best that is on offer inside and outside.
bool WorkingSet::lacks_features(const Vector& gradient, const std::vector<Index>& used) const {
  const double multiplier = -dot(gradient, model_.point()) / structure_.budget;
  double inside = -std::numeric_limits<double>::infinity();
  double outside = inside;
  Index next = 0;
  for (const Index j : features_) {
    inside = std::max(inside, gains_[j]);
    if (j > next) outside = std::max(outside, gains_.segment(next, j - next).maxCoeff());
    next = j + 1;
  }
  if (next < gains_.size())
    outside = std::max(outside, gains_.tail(gains_.size() - next).maxCoeff());
  double least = inside;  // caps let features in use earn more than the multiplier
  for (const Index j : used) least = std::min(least, gains_[j]);
  return !(outside <= (is_capped() ? least : multiplier + kMissedShare * (inside - multiplier)));
}

bool WorkingSet::update(const Vector& gradient, double gap) {
  const Index all = all_features();
  if (closed_) return false;
  if (std::isinf(structure_.budget) || all <= kSpareFeatures) {
    if (!features_.empty()) return false;
    choose(all);
    return true;
  }
  rate_features(structure_, outputs_, gradient, gains_);
  const std::vector<Index> used = features_in_use();
  const Index wanted = std::max(std::ssize(used) + std::ssize(used) / 2 + kSpareFeatures,
                                std::min(all / kFirstPart, kMostAtFirst));
  if (!features_.empty() && std::ssize(features_) <= kMostExcess * wanted &&
      !lacks_features(gradient, used)) {
    if (!is_capped()) screen(gap);
    return false;
  }
  for (const Index j : used) gains_[j] = std::numeric_limits<double>::infinity();
  choose(wanted);
  return true;
}

void WorkingSet::choose(Index size) {
  features_.clear();
  if (static_cast<double>(size) >= kMostCopied * static_cast<double>(all_features())) {
    features_.resize(all_features());
    std::iota(features_.begin(), features_.end(), 0);
    return model_.keep_features(features_);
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
  model_.keep_features(features_);
}

// Gap-safe screening (Ndiaye et al., 2017). The gap bounds how far each gain is from its value at
// the optimum, and a feature whose gain cannot reach the largest is in no optimum. The rule pays
// only once it clears all outside the working set.
void WorkingSet::screen(double gap) {
  const Screen* known = may_close_ ? model_.screen() : nullptr;
  const std::optional<double> bound = known != nullptr ? known->radius(gap) : std::nullopt;
  if (!bound) return;
  const double radius = *bound;
  // A gain is a seminorm of the gradient, so the same formula carries the errors through.
  if (column_lengths_.size() == 0)
    rate_features({.costs = structure_.costs, .group = structure_.group}, outputs_,
                  known->column_lengths(), column_lengths_);
  const double least_top = (gains_ - radius * column_lengths_).maxCoeff();
  Vector most = gains_ + radius * column_lengths_;
  for (const Index j : features_) most[j] = -std::numeric_limits<double>::infinity();
  closed_ = most.maxCoeff() < least_top;
}

}  // namespace pfsolve
