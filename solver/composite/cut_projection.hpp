#pragma once

#include <functional>
#include <memory>

#include "solver/composite/constraint_rows.hpp"
#include "solver/proximal/proximal.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// The proximal map of a simple part that is cut by rows, in a diagonal metric M.
///
/// At prices y the answer is the part's own map of x − M⁻¹Aᵀy. A semismooth Newton method (Qi and
/// Sun, 1993) finds the prices that maximise the dual, from the last ones.
class CutProjection {
 public:
  /// Both must outlive it, and the part must have a proximal map. A long projection asks
  /// `out_of_time`, if there is one, and fails once that is true. It adds its work to the `tally`,
  /// unless that is null.
  CutProjection(const SimplePart& part, const ConstraintRows& rows,
                std::function<bool()> out_of_time = {}, double* tally = nullptr);

  const SimplePart& part() const { return part_; }
  const ConstraintRows& rows() const { return rows_; }
  Proximal& proximal() { return *proximal_; }

  /// From now on a projection fails after this much work, in entries of a product.
  void limit_work(double most) { most_work_ = most; }

  /// As Proximal::apply. `prices` are a guess, and become the answer's. Returns false if the rows
  /// do not then hold up to rounding, as they cannot if the set is empty.
  bool project(const Vector& metric, bool priced, Vector& point, Vector& prices);

 private:
  /// A row that has a price or is broken, and the bound that it is to meet.
  struct Active {
    Index row;
    /// The sign that its price must keep; 0 for either.
    double side;
    double bound;
    double tolerance;
    double length;
  };

  void count_work(double work);
  /// Counts this many products with the rows, and now and then looks at the clock.
  bool is_late(Index products);
  void evaluate(const Vector& prices, Vector& point);
  /// Lists the active rows and their misses. Returns whether all are within the rounding of terms
  /// of these sizes.
  bool review(const Vector& prices, const Vector& point, const Vector& sizes);
  /// How the misses fall when the active rows' prices rise by `change`; `move` is the point's.
  Vector respond(const Vector& change, Vector& move) const;
  /// The change that would remove the misses, in the rows that `mask` has a 1 for.
  Vector solve(const Vector& misses, const Vector& mask);
  Vector solve_by_factor(const Vector& misses, const Vector& mask);
  /// Returns whether any price would have crossed 0.
  bool stop_at_zero(const Vector& prices, Vector& step) const;
  Vector walk(const Vector& prices, Vector newton);
  Vector find_step(const Vector& prices);
  bool take_step(Vector& prices, Vector& point);
  bool remove_misses(const Vector& prices, const Vector& sizes, Vector& point);

  const SimplePart& part_;
  const ConstraintRows& rows_;
  std::unique_ptr<Proximal> proximal_;
  std::function<bool()> out_of_time_;
  double* tally_;
  bool needs_factor_ = false;
  double most_work_ = kUnbounded;

  // Of the present call.
  const Vector* metric_ = nullptr;
  bool priced_ = false;
  double work_ = 0;
  double unwatched_work_ = 0;
  bool late_ = false;
  Vector given_;
  Vector shift_;    // M⁻¹Aᵀy
  Vector lengths_;  // of the rows in the metric, once they are active; otherwise 0
  std::vector<Active> active_;
  Vector misses_;
  Matrix responses_;  // of the active rows to one another's prices, once it is needed
  double damping_ = 0;
};

}  // namespace pfsolve
