#include "solver/quadratic/hull_solver.hpp"

#include "solver/quadratic/stiff_hull.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

void HullSolver::solve(const ModelProblem& problem, const Vector& start, Vector& point) {
  if (is_stiff(problem.model)) return minimise_stiff_model(problem, set_, start, point);
  const Vector vertex = set_.minimize(problem.gradient) - problem.point;
  const double first_gap = -dot(problem.gradient, vertex);
  Vector image;
  problem.model.apply(vertex, image);
  const double scale = std::max({dot(vertex, image), first_gap, kTinyScale});
  const bool resumes = answer_.size() > 0 && answer_ == start && hull_.mass() > 0;
  hull_.start_in_metric(
      set_, problem.point, scale, -problem.gradient,
      [&](const Vector& in, Vector& out) { problem.model.apply(in, out); },
      resumes ? nullptr : &start);
  bool finished = false;
  for (Index products = 0; !finished && products < problem.most_products && !problem.out_of_time();
       ++products) {
    const double gap = hull_.probe() - dot(hull_.residual(), hull_.offset());
    const bool descends = (problem.gradient - hull_.residual()).dot(hull_.offset()) <= 0;
    finished = (gap <= problem.forcing * first_gap && descends) || !hull_.extend();
  }
  hull_.write_point(1, point);
  answer_ = point;
}

}  // namespace pfsolve
