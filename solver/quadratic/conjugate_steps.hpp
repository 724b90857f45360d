#pragma once

#include "solver/quadratic/metric_projection.hpp"
#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// Minimises the model over the projection's set, at one product a step. Steps are conjugate while
/// they stay on one face, where this is the preconditioned conjugate gradient method. Returns false
/// if it ran out of products first.
bool take_conjugate_steps(const ModelProblem& problem, MetricProjection& set, Vector& point);

}  // namespace pfsolve
