#include "problems/fit/search/scout.hpp"

#include <algorithm>
#include <cmath>

namespace pfsolve {

bool is_far_behind(double radius, double score, double best_radius, double best_score) {
  constexpr double kFarPast = 2;         // times the best radius
  constexpr double kClearlyWorse = 0.1;  // of the best score
  return radius > kFarPast * best_radius &&
         score - best_score > kClearlyWorse * std::abs(best_score);
}

Scout::Scout(Vector weights, const Dataset& judge, Rows rows, const MetricEntry& metric)
    : weights_(std::move(weights)), judge_(judge), rows_(rows), metric_(metric) {
  // Unequal weights make for fewer effective rows (Kish, 1965).
  const double largest = judge.team.max(judge.weights.size() > 0 ? judge.weights.maxCoeff() : 1);
  std::array<double, 2> sums{};
  for (Index k = 0; k < rows.size(); ++k) {
    const double weight = judge.weight(rows[k]) / largest;
    sums[0] += weight;
    sums[1] += weight * weight;
  }
  judge.team.add_up(sums.data(), 2);
  count_ = sums[1] > 0 ? sums[0] * sums[0] / sums[1] : 0;
}

void Scout::score(const LinearModel& model, double radius) {
  const double value = measure(model, judge_, rows_, metric_.name);
  if (std::isnan(value)) return;
  // A share of right answers can stand still while the model grows, which its loss does not.
  const bool is_share = metric_.higher_is_better;
  marks_.push_back({radius, is_share ? -value : value,
                    is_share ? measure(model, judge_, rows_, "loss") : value});
}

const Scout::Mark& Scout::best() const {
  return *std::ranges::min_element(marks_, {}, &Mark::score);
}

// A loss varies over the rows by about its mean, and a share p by the root of p·(1 − p).
double Scout::noise() const {
  const double size = std::abs(best().score);
  if (!metric_.higher_is_better) return size / std::sqrt(count_);
  return std::sqrt(std::max(size * (1 - size), 1 / count_) / count_);
}

bool Scout::has_turned(bool more_may_come) const {
  constexpr double kPatience = 3.9;  // two doublings without a gain
  if (marks_.empty()) return false;
  const Mark& last = marks_.back();
  if (is_far_behind(last.radius, last.score, best().radius, best().score)) return true;
  const Mark& least_loss = *std::ranges::min_element(marks_, {}, &Mark::loss);
  if (more_may_come || &least_loss == &last) return false;
  return last.score > best().score + noise() ||
         last.radius > kPatience * std::max(best().radius, least_loss.radius);
}

std::optional<double> Scout::favourite() const {
  return marks_.empty() ? std::nullopt : std::optional(best().radius);
}

std::pair<double, double> Scout::bracket() const {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (marks_.empty()) return {0, kInfinity};
  // A few rows can favour the wrong radius by luck, and their fits are cheap.
  constexpr double kFewRows = 1000;
  const double bar = best().score + (count_ < kFewRows ? 2 : 1) * noise();
  const auto is_near = [bar](const Mark& mark) { return mark.score <= bar; };
  const auto first = std::find_if(marks_.begin(), marks_.end(), is_near);
  const auto past = std::find_if(marks_.rbegin(), marks_.rend(), is_near).base();
  return {first == marks_.begin() ? 0 : first[-1].radius,
          past == marks_.end() ? kInfinity : past->radius};
}

}  // namespace pfsolve
