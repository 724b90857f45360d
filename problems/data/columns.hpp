#pragma once

#include <span>
#include <vector>

#include "pfsolve/problems/data/dataset.hpp"

/// Matrices made of another's columns.
namespace pfsolve {

/// Whether the team's rows have so few entries for their width that most columns must be empty.
bool mostly_empty(const RowMatrix& x, const Team& team);

/// The columns that hold an entry in any of the team's rows, ascending.
std::vector<Index> used_columns(const RowMatrix& x, const Team& team);

/// A copy of the given ascending columns. Its cost follows the entries, whatever the width.
RowMatrix take_columns(const RowMatrix& x, std::span<const Index> columns);

struct ColumnValue {
  Index column;
  double value;
};

/// A copy with the centres, which ascend, taken out of their columns, and then with each column
/// times its scale. Rows of zero weight are left empty. `scales` and `weights` may be empty.
RowMatrix transform_columns(const RowMatrix& x, const std::vector<ColumnValue>& centres,
                            const Vector& scales, const Vector& weights);

/// Whether any of the team's rows of zero weight has an entry whose products can overflow. Zero
/// times those is not zero.
bool has_overflowing_idle_row(const RowMatrix& x, const Vector& weights, const Team& team);

/// The columns of `left`, and then those of `right`.
RowMatrix side_by_side(const RowMatrix& left, const RowMatrix& right);

struct RowCopy {
  /// Added to each column's number. Columns that it would take below 0 must be zeros.
  Index shift = 0;
  /// The copy has at least this many columns.
  Index width = 0;
  /// Whether a column of ones follows them.
  bool with_ones = false;
};

RowMatrix copy_rows(const RowMatrix& x, const RowCopy& how = {});

}  // namespace pfsolve
