#pragma once

#include "pfsolve/solver/structure.hpp"
#include "solver/oracle/active_set_qp.hpp"
#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// Whether each vertex of the set has one non-zero, as on an ℓ1 ball or a simplex.
bool has_axis_vertices(const BudgetStructure& set);

/// Minimises a model that has its matrix over such a set, exactly, by an active set of vertices.
class VertexSolver {
 public:
  /// The set lists every bound and cost. With `warm`, it begins from the vertices of the model's
  /// point.
  void solve(const ModelProblem& problem, const BudgetStructure& set, bool warm, Vector& point);

 private:
  ActiveSetQp qp_;
};

}  // namespace pfsolve
