#include "solver/stochastic/slopes/proximal_anchor.hpp"

#include <algorithm>

#include "solver/support/large_vectors.hpp"
#include "solver/support/strips.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

void ProximalAnchor::start(const Vector& image, double unit) {
  for (Vector* own : {&anchor_, &last_image_}) copy_large(image, *own, threads_);
  if (unit != unit_) weight_ = unit_ = unit;
  history_ = {};
}

void ProximalAnchor::move(SlopeLeader& leader, const Vector& point, const Vector& free_rates,
                          const SlopeLanes::Tally& tally, double gap) {
  const Index size = leader.dimension();
  const Vector& image = leader.image(point);
  // Both arrays now hold ways back from the leader.
  const auto [drawn, onward] = sum_strips(size, threads_, [&](Index first, Index count) {
    simd::add_scaled(-1, &image[first], &anchor_[first], count);
    simd::add_scaled(-1, &image[first], &last_image_[first], count);
    return std::array{simd::dot(&anchor_[first], &anchor_[first], count),
                      simd::dot(&anchor_[first], &last_image_[first], count)};
  });
  history_.passes += 1;
  // The gradient's test for a restart (O'Donoghue and Candès, 2015).
  history_.streak = onward < 0 ? 0 : history_.streak + 1;
  watch(gap);
  reweigh(leader, tally.movement, drawn);
  const double beyond = momentum(leader.multiplier(), tally);
  for_strips(size, threads_, [&](Index first, Index count) {
    simd::combine(1, &image[first], -beyond, &last_image_[first], &anchor_[first], count);
    std::copy_n(&image[first], count, &last_image_[first]);
  });
  const Index free = point.size() - size;
  double free_drawn = 0;
  for (Index e = 0; e < free; ++e)
    free_drawn +=
        std::pow(point[size + e] - anchor_[size + e], 2) / free_rates[e * free_rates.size() / free];
  constexpr double kMostHaste = 1e12;  // as far as the weight may fall
  free_haste_ =
      std::clamp(free_haste_ / weight_factor(tally.movement, free_drawn), 1.0, kMostHaste);
  anchor_.tail(free) = point.tail(free) + beyond * (point.tail(free) - last_image_.tail(free));
  last_image_.tail(free) = point.tail(free);
}

// One pass does not solve a subproblem, and the anchor can then circle the optimum. Whenever the
// gap has not fallen for a third of the passes, the steps become more like the plain method's.
void ProximalAnchor::watch(double gap) {
  constexpr double kPatience = 30;  // passes; a sound run's gap can rest for some
  constexpr double kGrowth = 1.5;
  constexpr double kProgress = 0.8;
  constexpr double kMostCaution = 16;  // beyond which it is only slow
  History& past = history_;
  if (gap < kProgress * past.least_gap) {
    past.least_gap = gap;
  } else if (past.passes > kGrowth * past.passes_at_least + kPatience &&
             past.caution < kMostCaution) {
    past.caution *= 2;
    weight_ *= 2;
  } else {
    return;
  }
  past.passes_at_least = past.passes;
}

double ProximalAnchor::weight_factor(double movement, double drawn) const {
  // The rows' movement over the leader's. Rows on a kink never quite rest.
  const double wanted = (kinks_ ? 3 : 2) / history_.caution;
  // A weight that follows every swing of the two feeds that swing, so its steps are bounded, and
  // shorten as the passes go by.
  constexpr double kMostRise = 1.5;
  constexpr double kMostFall = 2;
  constexpr double kEagerPasses = 10;
  constexpr double kLeastEagerness = 0.02;
  const double balance = movement / (wanted * drawn + kTiny);
  const double eagerness = std::max(1 / (1 + history_.passes / kEagerPasses), kLeastEagerness);
  if (std::isnan(balance)) return 1;
  return std::pow(std::clamp(std::sqrt(balance), 1 / kMostFall, kMostRise), eagerness);
}

void ProximalAnchor::reweigh(const SlopeLeader& leader, double movement, double drawn) {
  // In units. The heaviest still serves rows that curve far more than the null model's.
  constexpr double kHeaviest = 30;
  constexpr double kLightest = 1e-12;
  constexpr double kShareOfMultiplier = 0.01;  // less makes no difference
  weight_ *= weight_factor(movement, weight_ * leader.gain() * drawn);
  const double unit = unit_ * leader.gain();
  weight_ = std::max({std::min(weight_, kHeaviest * unit), kLightest * unit,
                      kShareOfMultiplier * leader.multiplier()});
}

// Slopes that cover a share θ of their way in a pass lag behind the leader. On a quadratic, that
// makes a momentum above about ½ + θ unstable.
double ProximalAnchor::momentum(double multiplier, const SlopeLanes::Tally& tally) const {
  const double margin = kinks_ ? 0.2 : 0.35;  // short of the half, since rows differ
  const double stable = (margin + tally.covered / (tally.way + kTiny)) / history_.caution;
  const double streak = history_.streak;
  const double root = std::sqrt(multiplier / (multiplier + weight_));
  // Nesterov's, without and with the strong convexity that the constraint gives.
  const double nesterov =
      std::min(std::max(streak - 1, 0.0) / (streak + 2), (1 - root) / (1 + root));
  return stable > 0 ? std::min(nesterov, stable) : 0;
}

}  // namespace pfsolve
