#include "solver/interior/norm_cone.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

double tail_product(const Vector& a, const Vector& b) {
  return simd::dot(a.data() + 1, b.data() + 1, a.size() - 1);
}

double determinant(const Vector& v) {
  const double length = std::sqrt(tail_product(v, v));
  return (v[0] - length) * (v[0] + length);
}

Vector jordan_product(const Vector& a, const Vector& b) {
  Vector product;
  combine(a[0], b, b[0], a, product);
  product[0] = dot(a, b);
  return product;
}

/// The x whose product with a is b.
Vector jordan_quotient(const Vector& b, const Vector& a) {
  const double first = (a[0] * b[0] - tail_product(a, b)) / determinant(a);
  Vector quotient;
  combine(1 / a[0], b, -first / a[0], a, quotient);
  quotient[0] = first;
  return quotient;
}

/// Aim::evening of both eigenvalues.
Vector evening(const Vector& product, double target) {
  const double length = std::sqrt(tail_product(product, product));
  const double larger = Aim::evening(product[0] + length, target);
  const double smaller = Aim::evening(product[0] - length, target);
  Vector change = (length > 0 ? (larger - smaller) / (2 * length) : 0) * product;
  change[0] = (larger + smaller) / 2;
  return change;
}

/// The least positive root of the determinant along the change, up to `most`.
double step_to_boundary(const Vector& v, const Vector& change, double most) {
  const double at = determinant(v);
  const double slope = v[0] * change[0] - tail_product(v, change);
  const double rate = std::sqrt(std::max(slope * slope - at * determinant(change), 0.0)) - slope;
  return rate * most > at ? at / rate : most;
}

}  // namespace

NormCone::NormCone(std::vector<Index> places, Index earlier, double cost, const Vector& point,
                   double reach, double worth)
    : places_(std::move(places)),
      earlier_(earlier),
      cost_(cost),
      worth_(worth),
      primal_(take(point)) {
  primal_[0] = 2 * norm(primal_) + reach;
  dual_ = -worth / determinant(primal_) * primal_;
  dual_[0] = -dual_[0];
  primal_change_ = dual_change_ = Vector::Zero(primal_.size());
}

Vector NormCone::take(const Vector& point) const {
  Vector own(std::ssize(places_) + 1);
  own[0] = 0;
  for (Index k = 1; k < own.size(); ++k) own[k] = point[places_[k - 1]];
  if (earlier_ >= 0) own[1] -= point[earlier_];
  return own;
}

void NormCone::spread(double scale, const double* values, Vector& sum) const {
  for (std::size_t k = 0; k < places_.size(); ++k) sum[places_[k]] += scale * values[k + 1];
  if (earlier_ >= 0) sum[earlier_] -= scale * values[1];
}

void NormCone::linearise() {
  const double primal = std::sqrt(determinant(primal_));
  const double dual = std::sqrt(determinant(dual_));
  const double length = std::sqrt(2 + 2 * dot(primal_, dual_) / (primal * dual));
  combine(1 / (primal * length), primal_, -1 / (dual * length), dual_, axis_);
  axis_[0] = std::sqrt(1 + tail_product(axis_, axis_));
  scale_ = std::sqrt(primal / dual);
  height_stiffness_ = (2 * axis_[0] * axis_[0] - 1) / (scale_ * scale_);
}

Vector NormCone::scaled(const Vector& vector, double side) const {
  const double factor = side > 0 ? scale_ : 1 / scale_;
  const double along = tail_product(axis_, vector);
  Vector image;
  combine(factor, vector, factor * (side * vector[0] + along / (1 + axis_[0])), axis_, image);
  image[0] = factor * (axis_[0] * vector[0] + side * along);
  return image;
}

// Without the height, W⁻² is (I − 2·lean·leanᵀ/(1 + 2‖lean‖²))/scale².
void NormCone::add_matrix(Matrix& matrix) const {
  const double firmness = 1 / (scale_ * scale_);
  const double spread = 2 * axis_[0] * axis_[0] - 1;
  if (places_.size() == 1) {
    matrix(places_[0], places_[0]) += firmness / spread;
    if (earlier_ < 0) return;
    matrix(earlier_, earlier_) += firmness / spread;
    matrix(places_[0], earlier_) -= firmness / spread;
    return;
  }
  for (Index l = 0; l < std::ssize(places_); ++l) {
    matrix(places_[l], places_[l]) += firmness;
    for (Index k = l; k < std::ssize(places_); ++k)
      matrix(places_[k], places_[l]) -= 2 * firmness / spread * axis_[k + 1] * axis_[l + 1];
  }
}

void NormCone::add_row(Vector& row) const { spread(cost_ * rise(), axis_.data(), row); }

void NormCone::aim(const Aim& wanted, double price) {
  const Vector centre = scaled(dual_, 1);
  const Vector primal = scaled(primal_change_, -1);
  const Vector dual = scaled(dual_change_, 1);
  if (wanted.retracts) {
    aim_ = last_aim_;
  } else if (wanted.trial > 0) {
    last_aim_ = aim_;
    const Vector product =
        jordan_product(centre + wanted.trial * primal, centre + wanted.trial * dual);
    aim_ += scaled(jordan_quotient(evening(product, wanted.mu * worth_), centre), -1);
  } else {
    Vector product = -wanted.correction * jordan_product(primal, dual);
    product[0] += wanted.mu * worth_;
    aim_ = scaled(jordan_quotient(product, centre), -1) - dual_;
  }
  height_force_ = dual_[0] + aim_[0] - cost_ * price;
}

void NormCone::add_normal_force(Vector& force) const {
  if (const double square = tail_product(primal_, primal_); square > 0)
    spread(std::sqrt(tail_product(dual_, dual_) / square), primal_.data(), force);
}

void NormCone::add_force(Vector& force) const {
  spread(-1, dual_.data(), force);
  spread(-1, aim_.data(), force);
  spread(-rise() * height_force_, axis_.data(), force);
}

double NormCone::follow(const Vector& step, double price, double price_change) {
  const double force = height_force_ - cost_ * price_change;
  const double firmness = 1 / (scale_ * scale_);
  primal_change_ = take(step);
  const double along = tail_product(axis_, primal_change_);
  combine(1, aim_, -firmness, primal_change_, dual_change_);
  add_scaled(rise() * (force + firmness * along / axis_[0]), axis_, dual_change_);
  primal_change_[0] = force / height_stiffness_ + rise() * along;
  dual_change_[0] = cost_ * (price + price_change) - dual_[0];
  return cost_ * primal_change_[0];
}

double NormCone::longest_step(double most) const {
  return step_to_boundary(dual_, dual_change_, step_to_boundary(primal_, primal_change_, most));
}

double NormCone::gap_at(double step) const {
  return (primal_ + step * primal_change_).dot(dual_ + step * dual_change_);
}

void NormCone::move(double step) {
  add_scaled(step, primal_change_, primal_);
  add_scaled(step, dual_change_, dual_);
}

}  // namespace pfsolve
