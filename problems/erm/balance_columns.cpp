// With zᵢ = aᵢ ⊗ αᵢ for the free features aᵢ, this finds the factors fᵢ in [0, 1] that minimise
// Σ ‖αᵢ‖₁·(1 − fᵢ)² subject to Σ fᵢ·zᵢ = 0. They are fᵢ = clamp(1 − tᵢ, 0, 1) for cuts
// tᵢ = ⟨zᵢ, u⟩/‖αᵢ‖₁, and Newton's method finds the multiplier u.
#include <algorithm>
#include <vector>

#include "pfsolve/solver/atom.hpp"
#include "problems/erm/balance.hpp"
#include "solver/support/spectral.hpp"

namespace pfsolve {
namespace {

double factor_for(double cut) { return std::clamp(1 - cut, 0.0, 1.0); }

class ColumnBalance {
 public:
  ColumnBalance(const RowMatrix& free, Index outputs, const Team& team, const Vector& slopes)
      : free_(free),
        outputs_(outputs),
        size_(free.columns() * outputs),
        team_(team),
        slopes_(slopes),
        masses_(slopes.reshaped(outputs, free.rows()).colwise().lpNorm<1>()),
        cuts_(Vector::Zero(free.rows())) {}

  /// Returns whether the sums are zero up to rounding.
  bool solve() {
    for (int step = 0; step < 60; ++step) {
      Vector residual;
      if (measure(residual)) return true;
      const Vector changes = changes_for(scaled_pseudo_inverse(hessian()) * residual);
      cuts_ += step_length(changes) * changes;
    }
    return false;
  }

  double factor(Index row) const { return factor_for(cuts_[row]); }

 private:
  using Entries = std::vector<Atom::Entry>;

  /// Calls visit(i, the non-zeros of zᵢ) for the rows that have slopes.
  template <class Visit>
  void for_each_row(const Visit& visit) const {
    Entries entries;
    for (Index i = 0; i < free_.rows(); ++i) {
      if (masses_[i] < 1e-290) continue;
      entries.clear();
      free_.for_each_entry(Rows::range(i, 1), [&](Index, Index j, double value) {
        for (Index k = 0; k < outputs_ && value != 0; ++k) {
          entries.push_back({j * outputs_ + k, value * slopes_[i * outputs_ + k]});
        }
      });
      visit(i, entries);
    }
  }

  bool measure(Vector& residual) const {
    std::vector<long double> sums(size_);
    Vector sizes = Vector::Zero(size_);
    for_each_row([&](Index i, const Entries& entries) {
      for (const auto [index, value] : entries) {
        sums[index] += factor(i) * value;
        sizes[index] += std::abs(value);
      }
    });
    residual.resize(size_);
    for (Index e = 0; e < size_; ++e) residual[e] = static_cast<double>(sums[e]);
    team_.add_up(residual);
    team_.add_up(sizes);
    return (residual.array().abs() <= 1e-15 * sizes.array()).all();
  }

  /// Rows at a bound count a little, so that a step can bring them back into play.
  Matrix hessian() const {
    Matrix sum = Matrix::Zero(size_, size_);
    for_each_row([&](Index i, const Entries& entries) {
      const double share = (cuts_[i] >= 0 && cuts_[i] < 1 ? 1 : 1e-8) / masses_[i];
      for (const auto& a : entries) {
        for (const auto& b : entries) sum(b.index, a.index) += share * a.value * b.value;
      }
    });
    team_.add_up(sum.data(), sum.size());
    return sum;
  }

  Vector changes_for(const Vector& step) const {
    Vector changes = Vector::Zero(free_.rows());
    for_each_row([&](Index i, const Entries& entries) {
      for (const auto [index, value] : entries) changes[i] += value / masses_[i] * step[index];
    });
    return changes;
  }

  /// Where the dual's slope along the step, which only falls, is about zero.
  double step_length(const Vector& changes) const {
    const auto rate = [&](double length) {
      long double sum = 0;
      for (Index i = 0; i < changes.size(); ++i) {
        sum += factor_for(cuts_[i] + length * changes[i]) * masses_[i] * changes[i];
      }
      return team_.sum(static_cast<double>(sum));
    };
    const double first = rate(0);
    double low = 0;
    double high = 0;
    double length = 1;
    for (int tries = 0; tries < 60 && first > 0; ++tries) {
      const double now = rate(length);
      if (std::abs(now) <= 0.1 * first) break;
      (now > 0 ? low : high) = length;
      length = high == 0 ? 2 * low : low == 0 ? high / 4 : (low + high) / 2;
    }
    return length;
  }

  const RowMatrix& free_;
  Index outputs_;
  Index size_;
  const Team& team_;
  const Vector& slopes_;
  Vector masses_;
  Vector cuts_;
};

}  // namespace

void balance_columns(const RowMatrix& free, Index outputs, const Team& team, Vector& slopes) {
  ColumnBalance balance(free, outputs, team, slopes);
  // Zero slopes are always in balance, and prove a weak but true bound.
  const bool solved = balance.solve();
  for (Index i = 0; i < free.rows(); ++i) {
    slopes.segment(i * outputs, outputs) *= solved ? balance.factor(i) : 0;
  }
}

}  // namespace pfsolve
