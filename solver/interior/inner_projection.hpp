#pragma once

#include "solver/interior/central_path.hpp"

namespace pfsolve {

/// Whether so many rows cut the part that `project_from_inside` is the fastest way to meet them.
bool suits_inner_projection(const SimplePart& part, const ConstraintRows& rows);

/// About the nearest point of a part without a price, cut by rows, in a diagonal metric. Empty if
/// the interior-point method finds none.
std::optional<Vector> project_from_inside(const SimplePart& part, const ConstraintRows& rows,
                                          const Vector& metric, const Vector& point,
                                          const std::function<bool()>& out_of_time);

}  // namespace pfsolve
