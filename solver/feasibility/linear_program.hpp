#pragma once

#include <memory>
#include <vector>

#include "pfsolve/solver/set_parts.hpp"

namespace pfsolve {

/// A linear programme that grows by columns, solved by COIN-OR Clp from its last basis. Its numbers
/// should be near 1, since the tolerances are absolute.
class LinearProgram {
 public:
  static constexpr double kTolerance = 1e-10;
  enum class Outcome { optimal, unbounded, failed };

  LinearProgram();

  /// These return the new one's number. A row is empty at first, and a column's indices are rows.
  Index add_row(double lower, double upper);
  Index add_column(const LinearConstraint& column, double cost = 0);
  void set_cost(Index column, double cost) { costs_[column] = cost; }
  void set_upper(Index column, double upper) { upper_[column] = upper; }

  Outcome minimise();
  /// Puts an optimum back on its vertex, off which the primal method may leave it by about 1e-12.
  void settle();
  double objective() const;
  double value(Index column) const;
  /// How fast the objective falls as the row's bounds rise.
  double price(Index row) const;

 private:
  void hand_over();

  std::unique_ptr<void, void (*)(void*)> model_;
  std::vector<double> row_lower_;
  std::vector<double> row_upper_;
  std::vector<double> costs_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  // The columns that Clp has yet to see.
  std::vector<int> starts_{0};
  std::vector<int> rows_;
  std::vector<double> values_;
};

}  // namespace pfsolve
