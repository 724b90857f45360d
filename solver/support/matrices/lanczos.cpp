#include "solver/support/matrices/lanczos.hpp"

#include <algorithm>
#include <utility>

#include "solver/support/scalar_search.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

Lanczos::Lanczos(Product product, const Vector& start, bool keeps_basis)
    : product_(std::move(product)),
      keeps_basis_(keeps_basis),
      now_(start / std::max(norm(start), kTiny)) {}

bool Lanczos::step() {
  Vector next;
  product_(now_, next);
  const double size = norm(next);
  if (!beside_.empty()) add_scaled(-beside_.back(), last_, next);
  diagonal_.push_back(dot(next, now_));
  add_scaled(-diagonal_.back(), now_, next);
  if (keeps_basis_) basis_.push_back(now_);
  for (const Vector& old : basis_) add_scaled(-dot(next, old), old, next);
  beside_.push_back(norm(next));
  constexpr double kLostShare = 1e-8;  // what is left below it is too rough to stay orthogonal
  if (beside_.back() <= (keeps_basis_ ? kLostShare * size : kTiny)) return false;
  last_ = std::exchange(now_, next / beside_.back());
  return true;
}

// The Lanczos vectors are pⱼ(A)·start. This is the least t past all roots of some pⱼ with
// pⱼ(t) ≥ growth, or past those of all if growth is 0.
double Lanczos::least_point_where(double growth) const {
  const auto holds = [&](double t) {
    double ratio = 1;  // pⱼ₊₁/pⱼ
    double logarithm = 0;
    for (Index j = 0; j < steps(); ++j) {
      ratio =
          (t - diagonal_[j] - (j > 0 ? beside_[j - 1] / ratio : 0)) / std::max(beside_[j], kTiny);
      if (!(ratio > 0)) return false;
      logarithm += std::log(ratio);
      if (growth > 0 && logarithm >= std::log(growth)) return true;
    }
    return growth == 0;
  };
  constexpr int kHalvings = 56;  // a few past the digits of a double
  double high = std::max(*std::max_element(diagonal_.begin(), diagonal_.end()), kTinyScale);
  while (!holds(high) && std::isfinite(high)) high *= 2;
  ScalarSearch search({.high = high, .most_tries = kHalvings}, high / 2);
  do {
    search.narrow(!holds(search.point()));
  } while (search.advance());
  return search.high();
}

double Lanczos::lower_bound() const { return least_point_where(0); }

// After van Dorsselaer, Hochstenbach and van der Vorst (2000). If γ is the start's part along the
// top eigenvector, then |γ·pⱼ(λ)| ≤ ‖pⱼ(A)·start‖ = 1, and |γ| < probability/√n has at most that
// probability.
double Lanczos::upper_bound(double probability) const {
  constexpr double kRecurrenceError = 1e-13;
  return least_point_where(std::sqrt(static_cast<double>(now_.size())) / probability) *
         (1 + kRecurrenceError);
}

Eigensystem Lanczos::top_ritz_pairs(Index count) const {
  Matrix small = Matrix::Zero(steps(), steps());
  for (Index j = 0; j < steps(); ++j) {
    small(j, j) = diagonal_[j];
    if (j > 0) small(j, j - 1) = small(j - 1, j) = beside_[j - 1];
  }
  const Eigensystem all = symmetric_eigensystem(small);
  count = std::min(count, steps());
  Eigensystem top{all.values.tail(count).reverse(), Matrix::Zero(now_.size(), count)};
  for (Index k = 0; k < count; ++k) {
    for (Index j = 0; j < steps(); ++j) {
      simd::add_scaled(all.vectors(j, steps() - 1 - k), basis_[j].data(), &top.vectors(0, k),
                       now_.size());
    }
  }
  return top;
}

}  // namespace pfsolve
