#pragma once

#include <memory>

#include "pfsolve/solver/feasible_set.hpp"
#include "pfsolve/solver/objective.hpp"
#include "pfsolve/solver/options.hpp"
#include "pfsolve/solver/summary.hpp"

namespace pfsolve {

/// Minimises the objective over the set. Throws std::invalid_argument for bad options or sizes,
/// its subclass EmptySet for constraints that conflict, and std::domain_error if the objective or a
/// gradient is not finite.
Summary solve(const Objective& objective, const FeasibleSet& set, const Options& options = {});
/// Minimises a loss of scores plus the penalty. The objective and the gap include it.
Summary solve_penalised(const Objective& objective, const FeasibleSet& set, const Penalty& penalty,
                        const Options& options = {});

/// Solves one objective over one set after another, such as balls of growing radius. Each solve
/// goes on from the last one's point, scores, working set and Hessian, and has its own limits.
class PathSolver {
 public:
  /// It keeps a reference to the objective.
  explicit PathSolver(const Objective& objective, Options options = {});
  PathSolver(const Objective& objective, const Penalty& penalty, Options options);
  ~PathSolver();
  PathSolver(const PathSolver&) = delete;
  PathSolver& operator=(const PathSolver&) = delete;

  Summary solve(const FeasibleSet& set);
  /// Replaces Options::max_seconds for the solves to come.
  void set_max_seconds(double seconds);
  /// Replaces the penalty for the solves to come.
  void set_penalty(const Penalty& penalty);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pfsolve
