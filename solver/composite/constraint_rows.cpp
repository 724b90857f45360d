#include "solver/composite/constraint_rows.hpp"

#include <algorithm>
#include <numeric>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

bool is_one_run(std::span<const Index> index) {
  return !index.empty() && index.back() - index.front() + 1 == std::ssize(index);
}

}  // namespace

double ConstraintRows::Row::times(const Vector& point) const {
  if (is_one_run(index)) return simd::dot(value.data(), &point[index[0]], size());
  double sum = 0;
  for (Index k = 0; k < size(); ++k) sum += value[k] * point[index[k]];
  return sum;
}

void ConstraintRows::Row::add_to(Vector& sum, double scale) const {
  if (is_one_run(index)) return simd::add_scaled(scale, value.data(), &sum[index[0]], size());
  for (Index k = 0; k < size(); ++k) sum[index[k]] += scale * value[k];
}

double ConstraintRows::Row::size_at(const Vector& point) const {
  const double bound = std::abs(nearest(times(point)));
  const Eigen::Map<const Vector> own(value.data(), size());
  if (is_one_run(index))
    return bound + own.cwiseProduct(point.segment(index[0], size())).lpNorm<1>();
  double sum = bound;
  for (Index k = 0; k < size(); ++k) sum += std::abs(value[k] * point[index[k]]);
  return sum;
}

double ConstraintRows::Row::length_in(const Vector& metric) const {
  const Eigen::Map<const Eigen::ArrayXd> own(value.data(), size());
  if (is_one_run(index)) return (own.square() / metric.segment(index[0], size()).array()).sum();
  double sum = 0;
  for (Index k = 0; k < size(); ++k) sum += value[k] * value[k] / metric[index[k]];
  return sum;
}

std::pair<double, double> ConstraintRows::Row::room_at(const Vector& point) const {
  const double at = times(point);
  const double noise = kRowRounding * size_at(point);
  const auto room = [&](double bound) { return std::abs(bound - at) <= noise ? 0 : bound - at; };
  return {room(lower), room(upper)};
}

void ConstraintRows::add(const LinearConstraint& constraint) {
  const std::vector<Index>& index = constraint.index;
  std::vector<std::size_t> order(index.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(index))
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return index[k]; });
  for (std::size_t k = 0; k < order.size();) {
    const Index column = index[order[k]];
    double sum = 0;
    for (; k < order.size() && index[order[k]] == column; ++k) sum += constraint.value[order[k]];
    if (sum == 0) continue;
    index_.push_back(column);
    value_.push_back(sum);
  }
  end_row(constraint.lower, constraint.upper);
}

void ConstraintRows::copy(const Row& row) {
  index_.insert(index_.end(), row.index.begin(), row.index.end());
  value_.insert(value_.end(), row.value.begin(), row.value.end());
  end_row(row.lower, row.upper);
}

void ConstraintRows::end_row(double lower, double upper) {
  starts_.push_back(entries());
  lower_.push_back(lower);
  upper_.push_back(upper);
}

Vector ConstraintRows::times(const Vector& point) const {
  Vector values(count());
  for (Index i = 0; i < count(); ++i) values[i] = (*this)[i].times(point);
  return values;
}

void ConstraintRows::add_prices(const Vector& prices, Vector& sum) const {
  for (Index i = 0; i < prices.size(); ++i) {
    if (prices[i] != 0) (*this)[i].add_to(sum, prices[i]);
  }
}

double ConstraintRows::distance_outside(const Vector& point, double rounding) const {
  // An entry that should be 0 may hold the rounding of the largest.
  constexpr double kShareOfLargest = 0.01;
  const double floor = kShareOfLargest * rounding * max_abs(point);
  double distance = 0;
  for (Index i = 0; i < count(); ++i) {
    const Row row = (*this)[i];
    const double at = row.times(point);
    const double miss = std::abs(at - row.nearest(at));
    if (miss == 0 || miss <= rounding * row.size_at(point)) continue;
    const double own = miss / Eigen::Map<const Vector>(row.value.data(), row.size()).lpNorm<1>();
    if (!(own <= std::max(floor, distance))) distance = own;
  }
  return distance;
}

ConstraintRows ConstraintRows::restricted(std::span<const Index> coordinates) const {
  ConstraintRows part(std::ssize(coordinates));
  std::vector<Index> places(count() > 0 ? columns_ : 0, -1);
  for (Index k = 0; k < part.columns_ && count() > 0; ++k) places[coordinates[k]] = k;
  for (Index i = 0; i < count(); ++i) {
    for (Index k = starts_[i]; k < starts_[i + 1]; ++k) {
      if (places[index_[k]] < 0) continue;
      part.index_.push_back(places[index_[k]]);
      part.value_.push_back(value_[k]);
    }
    part.end_row(lower_[i], upper_[i]);
  }
  return part;
}

ConstraintRows ConstraintRows::transposed() const {
  ConstraintRows other(count());
  other.lower_ = other.upper_ = std::vector<double>(columns_);
  other.index_.resize(entries());
  other.value_.resize(entries());
  other.starts_.assign(columns_ + 1, 0);
  for (const Index j : index_) ++other.starts_[j];
  std::partial_sum(other.starts_.begin(), other.starts_.end(), other.starts_.begin());
  for (Index i = count() - 1; i >= 0; --i) {
    for (Index k = starts_[i]; k < starts_[i + 1]; ++k) {
      const Index place = --other.starts_[index_[k]];
      other.index_[place] = i;
      other.value_[place] = value_[k];
    }
  }
  return other;
}

}  // namespace pfsolve
