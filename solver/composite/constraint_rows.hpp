#pragma once

#include <span>
#include <vector>

#include "pfsolve/solver/set_parts.hpp"

namespace pfsolve {

/// lower ≤ A·w ≤ upper, stored row after row. A row's multiplier, or *price*, is positive where its
/// upper bound holds the point and negative where its lower one does.
class ConstraintRows {
 public:
  struct Row {
    /// Ascending, without zeros.
    std::span<const Index> index;
    std::span<const double> value;
    double lower;
    double upper;

    Index size() const { return std::ssize(index); }
    bool is_equality() const { return lower == upper; }
    double times(const Vector& point) const;
    void add_to(Vector& sum, double scale) const;
    /// Σ|aⱼ·wⱼ| and the bound nearest to the row's value: what its rounding goes with.
    double size_at(const Vector& point) const;
    /// Σ aⱼ²/metricⱼ
    double length_in(const Vector& metric) const;
    double nearest(double to) const { return std::min(std::max(to, lower), upper); }
    /// The bounds less the row's value at the point. One that is only rounding away becomes 0.
    std::pair<double, double> room_at(const Vector& point) const;
  };

  explicit ConstraintRows(Index columns = 0) : columns_(columns) {}

  void add(const LinearConstraint& constraint);
  /// A row of other rows.
  void copy(const Row& row);

  Index count() const { return std::ssize(lower_); }
  Index columns() const { return columns_; }
  Index entries() const { return std::ssize(index_); }
  Row operator[](Index i) const {
    const auto size = static_cast<std::size_t>(starts_[i + 1] - starts_[i]);
    return {{index_.data() + starts_[i], size},
            {value_.data() + starts_[i], size},
            lower_[i],
            upper_[i]};
  }

  Vector times(const Vector& point) const;
  /// sum += Aᵀ·prices
  void add_prices(const Vector& prices, Vector& sum) const;
  /// How far the point lies beyond the furthest row, in the units of its entries. What is within
  /// `rounding` times the size of a row's terms counts as 0.
  double distance_outside(const Vector& point, double rounding) const;

  /// The same rows in these ascending coordinates, with the others at 0.
  ConstraintRows restricted(std::span<const Index> coordinates) const;
  /// Aᵀ, without bounds.
  ConstraintRows transposed() const;

 private:
  void end_row(double lower, double upper);

  Index columns_;
  std::vector<Index> starts_{0};
  std::vector<Index> index_;
  std::vector<double> value_;
  std::vector<double> lower_;
  std::vector<double> upper_;
};

/// Of the size of a row's terms: what a point that has been projected may miss it by.
inline constexpr double kRowRounding = 2e-14;

}  // namespace pfsolve
