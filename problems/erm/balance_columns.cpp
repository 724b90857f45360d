// Each slope αᵢ pulls on the free weights by zᵢ: αᵢ times its row's free features. Among several
// classes, the slope of a row's own class is minus the sum of the others, so each of those also
// pulls the opposite way there. This finds the factors fᵢ in [0, 1] that minimise Σ |αᵢ|·(1 − fᵢ)²
// subject to Σ fᵢ·zᵢ = 0. They are fᵢ = clamp(1 − tᵢ, 0, 1) for cuts tᵢ = ⟨zᵢ, u⟩/|αᵢ|, and
// Newton's method finds the multiplier u.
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
  ColumnBalance(const RowMatrix& free, const Targets& targets, const Vector& slopes)
      : free_(free),
        outputs_(targets.outputs),
        size_(free.columns() * outputs_),
        classes_(targets.values),
        team_(targets.team),
        slopes_(slopes),
        masses_(outputs_ == 1 ? Vector(slopes.cwiseAbs()) : slopes.cwiseMax(0)),
        cuts_(Vector::Zero(slopes.size())) {}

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

  double factor(Index i) const { return masses_[i] < 1e-290 ? 0 : factor_for(cuts_[i]); }

 private:
  using Entries = std::vector<Atom::Entry>;

  /// Calls visit(i, the non-zeros of zᵢ) for the slopes that pull.
  template <class Visit>
  void for_each_pull(const Visit& visit) const {
    Entries entries;
    for (Index i = 0; i < masses_.size(); ++i) {
      if (masses_[i] < 1e-290) continue;
      entries.clear();
      free_.for_each_entry(Rows::range(i / outputs_, 1), [&](Index row, Index j, double value) {
        if (value == 0) return;
        entries.push_back({j * outputs_ + i % outputs_, value * slopes_[i]});
        if (outputs_ > 1)
          entries.push_back(
              {j * outputs_ + static_cast<Index>(classes_[row]), -value * slopes_[i]});
      });
      visit(i, entries);
    }
  }

  bool measure(Vector& residual) const {
    std::vector<long double> sums(size_);
    Vector sizes = Vector::Zero(size_);
    for_each_pull([&](Index i, const Entries& entries) {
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
    for_each_pull([&](Index i, const Entries& entries) {
      const double share = (cuts_[i] >= 0 && cuts_[i] < 1 ? 1 : 1e-8) / masses_[i];
      for (const auto& a : entries) {
        for (const auto& b : entries) sum(b.index, a.index) += share * a.value * b.value;
      }
    });
    team_.add_up(sum.data(), sum.size());
    return sum;
  }

  Vector changes_for(const Vector& step) const {
    Vector changes = Vector::Zero(cuts_.size());
    for_each_pull([&](Index i, const Entries& entries) {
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
  const Vector& classes_;
  const Team& team_;
  const Vector& slopes_;
  Vector masses_;
  Vector cuts_;
};

}  // namespace

void balance_columns(const RowMatrix& free, const Targets& targets, Vector& slopes) {
  ColumnBalance balance(free, targets, slopes);
  // Zero slopes are always in balance, and prove a weak but true bound.
  const bool solved = balance.solve();
  for (Index i = 0; i < slopes.size(); ++i) slopes[i] *= solved ? balance.factor(i) : 0;
  for (Index row = 0; targets.outputs > 1 && row < free.rows(); ++row) {
    auto own = slopes.segment(row * targets.outputs, targets.outputs);
    own[static_cast<Index>(targets.values[row])] = -own.sum();
  }
}

}  // namespace pfsolve
