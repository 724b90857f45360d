#include "solver/stochastic/slopes/common_features.hpp"

#include <algorithm>
#include <numeric>

namespace pfsolve {

CommonFeatures::CommonFeatures(const ScoreObjective& objective, const Vector& squares)
    : objective_(objective), transport_(objective.team().transport()) {
  if (objective.team().size() == 1) return;
  order_.resize(squares.size());
  std::iota(order_.begin(), order_.end(), 0);
  const auto unseen =
      std::stable_partition(order_.begin(), order_.end(), [&](Index j) { return squares[j] > 0; });
  std::stable_sort(order_.begin(), unseen,
                   [&](Index a, Index b) { return squares[a] > squares[b]; });
}

Index CommonFeatures::begin_pass(double rows, double entries, Index rounds) {
  constexpr double kMostLegs = 256;          // in a pass; more save few passes
  constexpr double kLeastLeg = 16384;        // products; a message takes a few thousand
  constexpr double kLeastRowsInLeg = 128;    // which even out the rows' lengths
  constexpr double kEntriesPerShared = 128;  // that are read for each feature that is sent
  if (order_.empty()) return 1;
  const double products = entries * static_cast<double>(objective_.outputs());
  const double in_pass = std::min({kMostLegs, products / kLeastLeg, rows / kLeastRowsInLeg});
  const Index legs = std::max<Index>(static_cast<Index>(in_pass) / rounds, 1);
  each_leg_ = 1 + static_cast<Index>(entries / kEntriesPerShared) / (legs * rounds);
  // The whole blocks of half a leg.
  const Index own = static_cast<Index>(rows) / (legs * rounds * transport_->size());
  meanwhile_ = own / 2 / ScoreObjective::kBlockRows * ScoreObjective::kBlockRows;
  return legs;
}

template <class Visit>
void CommonFeatures::for_shared(const Visit& visit) const {
  const Index outputs = objective_.outputs();
  for (Index j = 0; j < count_; ++j) {
    for (Index k = 0; k < outputs; ++k) visit(order_[j] * outputs + k, j * outputs + k);
  }
  for (Index e = 0; e < objective_.free_dimension(); ++e)
    visit(objective_.dimension() + e, count_ * outputs + e);
}

void CommonFeatures::send(Index leg, const Vector& point) {
  // Twice the features are shared half as often.
  count_ = std::min(each_leg_ * (leg & -leg), std::ssize(order_));
  sent_.resize(count_ * objective_.outputs() + objective_.free_dimension());
  for_shared([&](Index own, Index place) { sent_[place] = point[own]; });
  sums_ = sent_;
  // A blocking sum is the faster, if there is nothing to do meanwhile.
  if (meanwhile_ == 0) return transport_->add_up(sums_.data(), std::ssize(sums_));
  transport_->begin_sum(sums_.data(), std::ssize(sums_));
}

void CommonFeatures::advance() const {
  if (count_ > 0 && meanwhile_ > 0) transport_->advance_sum();
}

void CommonFeatures::receive(Vector& point) {
  if (meanwhile_ > 0) transport_->end_sum();
  const double share = 1.0 / transport_->size();
  for_shared([&](Index own, Index place) { point[own] += share * sums_[place] - sent_[place]; });
  count_ = 0;
}

}  // namespace pfsolve
