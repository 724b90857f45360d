#include "solver/oracle/active_set_qp.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/support/matrices/cholesky.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

constexpr double kLeastPivot = 1e-14;  // of the diagonal entry, whose rounding it is

}  // namespace

void ActiveSetQp::clear(double simplex_scale) {
  simplex_scale_ = simplex_scale;
  ids_.clear();
}

void ActiveSetQp::reserve(Index capacity) {
  gram_.conservativeResize(capacity, capacity);
  factor_.conservativeResize(capacity, capacity);
  for (Vector* vector : {&linear_, &weights_, &step_, &ones_}) vector->conservativeResize(capacity);
}

void ActiveSetQp::add(Index id, const double* products, double linear, double weight) {
  const Index m = size();
  constexpr Index kFirstCapacity = 17;  // so that a small problem allocates once
  if (m == linear_.size()) reserve(m + m / 2 + kFirstCapacity);
  for (Index k = 0; k <= m; ++k) {
    gram_(k, m) = gram_(m, k) = products[k];
    step_[k] = products[k] + simplex_scale_;
  }
  forward_solve(step_.data());
  factor_.row(m).head(m) = step_.head(m);
  // An atom that depends on the others gets a tiny pivot. The next step then runs far along the
  // dependence, until some weight reaches zero and that atom leaves.
  const double pivot = step_[m] - simd::dot(step_.data(), step_.data(), m);
  factor_(m, m) = std::sqrt(std::max({pivot, kLeastPivot * step_[m], kTiny}));
  linear_[m] = linear;
  weights_[m] = weight;
  ids_.push_back(id);
}

void ActiveSetQp::assign(std::vector<Index> ids, const Eigen::MatrixXd& products,
                         const Vector& linear, const Vector& weights) {
  const Index m = std::ssize(ids);
  Eigen::MatrixXd factor = products.array() + simplex_scale_;
  // Atoms that depend on others need the pivots that `add` gives them.
  const Vector least_pivots = kLeastPivot * factor.diagonal();
  if (!has_cholesky_factor(factor.data(), m, VectorThreads::count()) ||
      (factor.diagonal().array().square() < least_pivots.array()).any()) {
    for (Index k = 0; k < m; ++k) add(ids[k], &products(0, k), linear[k], weights[k]);
    return;
  }
  if (m > linear_.size()) reserve(m + m / 2);
  gram_.topLeftCorner(m, m) = products;
  factor_.topLeftCorner(m, m) = factor;
  linear_.head(m) = linear;
  weights_.head(m) = weights;
  ids_ = std::move(ids);
}

void ActiveSetQp::remove(Index k) {
  const Index m = size();
  // Without row k, column k is left over; rotations fold it into the columns after it.
  double* extra = &factor_(0, k);
  for (Index j = k + 1; j < m; ++j) {
    double* column = &factor_(0, j);
    const double length = std::hypot(column[j], extra[j]);
    simd::rotate(column[j] / length, extra[j] / length, column + j, extra + j, m - j);
  }
  for (Index j = 0; j < m - 1; ++j) {
    const Index from = j < k ? j : j + 1;
    const Index first = std::max(j, k);
    std::copy(&factor_(0, from) + first + 1, &factor_(0, from) + m, &factor_(first, j));
    if (j >= k) std::copy_n(&gram_(0, from), k, &gram_(0, j));
    std::copy(&gram_(0, from) + k + 1, &gram_(0, from) + m, &gram_(k, j));
  }
  for (Vector* vector : {&linear_, &weights_}) {
    std::copy(vector->data() + k + 1, vector->data() + m, vector->data() + k);
  }
  ids_.erase(ids_.begin() + k);
}

void ActiveSetQp::forward_solve(double* values) const {
  simd::forward_solve(factor_.data(), factor_.rows(), size(), values);
}

void ActiveSetQp::backward_solve(double* values) const {
  simd::backward_solve(factor_.data(), factor_.rows(), size(), values);
}

// The step comes from the true gradient, so errors in the factor slow the method but do not bias
// it.
void ActiveSetQp::find_step() {
  const Index m = size();
  for (Index k = 0; k < m; ++k)
    step_[k] = -linear_[k] - simd::dot(&gram_(0, k), weights_.data(), m);
  if (simplex_scale_ == 0) {
    forward_solve(step_.data());
  } else {
    step_.head(m).array() -= simd::dot(step_.data(), weights_.data(), m);
    forward_solve(step_.data());
    ones_.head(m).setOnes();
    forward_solve(ones_.data());
    const double along =
        simd::dot(ones_.data(), step_.data(), m) / simd::dot(ones_.data(), ones_.data(), m);
    simd::add_scaled(-along, ones_.data(), step_.data(), m);
  }
  backward_solve(step_.data());
}

void ActiveSetQp::solve() {
  for (bool blocked = true; blocked && size() > 0;) {
    find_step();
    double length = 1;
    Index blocking = -1;
    for (Index k = 0; k < size(); ++k) {
      if (step_[k] < 0 && weights_[k] <= -length * step_[k]) {
        length = -weights_[k] / step_[k];
        blocking = k;
      }
    }
    if (!step_.head(size()).allFinite()) return;
    weights_.head(size()) = (weights_.head(size()) + length * step_.head(size())).cwiseMax(0);
    blocked = blocking >= 0;
    if (blocked) remove(blocking);
    if (simplex_scale_ > 0) weights_.head(size()) /= weight_sum();
  }
}

}  // namespace pfsolve
