#pragma once

#include "pfsolve/solver/structure.hpp"
#include "solver/quadratic/coordinates/coordinate_model.hpp"

namespace pfsolve {

/// Minimises the model plus Σ pricesⱼ·|wⱼ| over shifts of whole fields. The model has one output,
/// its gradient at `origin` is given, and the set lists every bound.
///
/// To raise all levels of one field and lower all of another leaves the scores as they are. Single
/// coordinates take hundreds of sweeps to follow such a valley, which gains next to nothing and yet
/// holds the gap. This is the coarse correction of aggregation multigrid (Vaněk, Mandel and
/// Brezina, 1996).
void shift_fields(CoordinateModel& model, const BudgetStructure& set, const Vector& origin,
                  const Vector& gradient, const Vector& prices, Vector& point);

}  // namespace pfsolve
