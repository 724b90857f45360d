#pragma once

#include "solver/composite/composite.hpp"
#include "solver/feasibility/linear_program.hpp"

namespace pfsolve {

/// Linear optimisation over a composite's set. Bounds, budgets and chains are written out as a
/// linear programme. Any other core is the hull of its atoms, which are generated as the rows'
/// prices call for them (Dantzig and Wolfe, 1960).
class CutProgram {
 public:
  enum class Verdict { feasible, empty, undecided };

  /// The composite must outlive it.
  explicit CutProgram(const Composite& composite);

  /// Minimises the sum of the rows' misses. If the set is empty, the prices show why.
  Verdict find_point();
  /// Once a point has been found. Returns false if the set is unbounded against the direction.
  bool minimise(const Vector& direction);

  /// It meets the rows to the programme's tolerance.
  Vector point() const;
  /// Of the rows, with the signs that their bounds allow.
  Vector prices() const;
  Index atoms() const { return std::ssize(atoms_); }

 private:
  void add_core_rows(std::vector<LinearConstraint>& columns);
  void add_atom(Vector atom);
  /// Adds the atom that the prices favour, unless it gains no more than the tolerance. Returns what
  /// a unit of its weight would gain.
  double offer_atom(double tolerance);
  Index most_rounds() const;

  const Composite& composite_;
  LinearProgram program_;
  bool has_hull_;
  double unit_;    // of the variables
  Vector scales_;  // that each row is divided by
  Vector direction_;
  double steepness_ = 1;        // that the direction is divided by
  std::vector<Index> columns_;  // of each coordinate; −1 in the hull
  std::vector<Index> misses_;   // columns
  Index hull_row_ = 0;
  std::vector<std::pair<Index, Vector>> atoms_;  // with their columns
};

}  // namespace pfsolve
