#pragma once

#include "problems/data/columns.hpp"

namespace pfsolve {

/// The columns whose values lie far from 0 for their spread, as timestamps and years do, each with
/// a typical value; ascending. `weights` may be empty.
///
/// Any constant may be taken out of a column, so a few rows decide, and other data costs no pass.
std::vector<ColumnValue> large_means(const RowMatrix& x, const Vector& weights, const Team& team);

}  // namespace pfsolve
