#include "solver/corrective/steps/model_step.hpp"

#include <algorithm>

namespace pfsolve {

void ModelStep::propose(const Outlook& outlook, Vector& target, Vector& image) {
  solve(outlook, setting_.model.point(), outlook.gradient, false, target, image);
}

// The fast methods know only the diagonal's scales. Atoms know all, and with the matrix their many
// products are cheap.
bool ModelStep::wants_atoms(bool finished, int failures) const {
  return (!finished || failures > 1) && setting_.model.matrix() != nullptr;
}

void ModelStep::solve(const Outlook& outlook, const Vector& point, const Vector& gradient,
                      bool settled, Vector& answer, Vector& image) {
  LocalModel& model = setting_.model;
  StepCounts& counts = setting_.counts;
  const Effort effort = model.prepare(outlook, usual_products_, settled);
  const ModelProblem problem = setting_.problem(model, effort, point, gradient);
  const std::int64_t products_before = counts.hessian_products;
  if (outlook.failures > 0) atoms_.forget();
  answer = point;
  const bool finished = minimise(problem, outlook.failures, answer);
  // The oracle's atoms are in all coordinates.
  if (wants_atoms(finished, outlook.failures) && answer.size() == setting_.set.dimension()) {
    ++counts.fallbacks;
    atoms_.solve(problem, Vector(answer), answer);
  }
  if (model.matrix() == nullptr)
    usual_products_ =
        std::max(usual_products_, static_cast<double>(counts.hessian_products - products_before));
  last_step_ = answer - point;
  model.find_image(last_step_, image);
}

}  // namespace pfsolve
