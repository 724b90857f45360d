#pragma once

#include "pfsolve/solver/structure.hpp"
#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// Minimises a model over the part of a nuclear ball whose left factors lie in a small span: that
/// of the point, its last step, and the gradient both plain and preconditioned. The gradient's span
/// holds the LOO's atom. Returns false if it ran out of products.
bool minimise_in_factor_span(const ModelProblem& problem, const NuclearStructure& ball,
                             const Vector& last_step, Vector& point);

}  // namespace pfsolve
