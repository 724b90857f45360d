#pragma once

#include <vector>

#include "solver/corrective/column_kernels.hpp"
#include "solver/quadratic/coordinates/coordinate_model.hpp"

namespace pfsolve {

/// The categorical variables among some columns, as one-hot encoding leaves them: runs of
/// neighbours that share no row, each with one value throughout.
class ColumnFields {
 public:
  using Columns = std::span<const DesignColumns::Column>;

  ColumnFields(Columns columns, Index rows);

  std::span<const Level> levels() const { return levels_; }
  /// From now on, these levels alone belong to their fields.
  void mark(Columns columns, std::span<const Level> levels);
  /// With A the rows' marks, and one output's states: Aᵀ·diag(c)·A and Aᵀu.
  FieldModel measure(const RowStates& rows) const;
  /// The row's entry of A·shifts.
  double change_of(Index row, const Vector& shifts) const;

 private:
  using Marks = std::uint64_t;  // a bit for each field

  Index count_ = 0;
  std::vector<Level> levels_;
  std::vector<Marks> marks_;
};

}  // namespace pfsolve
