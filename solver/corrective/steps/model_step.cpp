#include "solver/corrective/steps/model_step.hpp"

#include <algorithm>
#include <utility>

#include "solver/quadratic/factor_span.hpp"

namespace pfsolve {

ModelStep::ModelStep(Run& run, ScoreIterate& iterate, Structure structure)
    : run_(run),
      iterate_(iterate),
      structure_(std::move(structure)),
      model_(iterate),
      any_set_(run.set()),
      usual_products_(std::holds_alternative<std::monostate>(structure_) ? 200 : 16) {
  if (const auto* budget = std::get_if<BudgetStructure>(&structure_)) {
    working_.emplace(*budget, iterate);
  } else {
    model_.set_design(iterate.objective().design());
  }
}

void ModelStep::gradient(Vector& gradient) {
  if (!working_ || !working_->closed())
    return iterate_.gradient(iterate_.objective().design(), gradient);
  Vector part;
  iterate_.gradient(working_->design(), part);
  // Outside, whatever no atom would pick.
  working_->scatter(part, std::get<BudgetStructure>(structure_).exact ? part.maxCoeff() : 0,
                    gradient);
}

void ModelStep::distrust() {
  if (working_) working_->reopen();
}

bool ModelStep::change_set(const Structure& structure) {
  if (structure.index() != structure_.index()) return false;
  structure_ = structure;
  any_set_.forget();
  if (hull_) {
    // The working set must hold every weight in use.
    Vector inside;
    working_->gather(iterate_.weights(), inside);
    if ((inside.array() != 0).count() != (iterate_.weights().array() != 0).count()) return false;
    hull_.emplace(std::get<BudgetStructure>(structure_), working_->features(), iterate_.outputs());
  }
  return true;
}

Index ModelStep::prepare_model(const Outlook& outlook) {
  if (outlook.stale) model_.forget_diagonal();
  const double cost = model_.matrix_cost(outlook.accuracy);
  if (cost <= usual_products_ || model_.matrix() != nullptr) {
    model_.use_matrix(outlook.accuracy);
    return 200 + 4 * model_.matrix()->rows();
  }
  model_.use_products();
  // Past the matrix's cost, it is better to stop and form that.
  return static_cast<Index>(std::clamp(1.5 * cost, 30.0, 300.0));
}

void ModelStep::propose(const Outlook& outlook, Vector& target, Vector& changes) {
  Vector point;
  Vector gradient;
  bool settled = working_.has_value();
  if (working_) {
    if (working_->update(outlook.gradient, outlook.gap)) {
      settled = false;
      model_.set_design(working_->design());
      hull_.emplace(std::get<BudgetStructure>(structure_), working_->features(),
                    iterate_.outputs());
    }
    working_->gather(iterate_.weights(), point);
    working_->gather(outlook.gradient, gradient);
  } else {
    point = iterate_.weights();
    gradient = outlook.gradient;
  }

  const Index most_products = prepare_model(outlook);
  // With the matrix, accuracy is cheap. Without, it rises as Newton's method begins to earn it.
  // Once the features and curvatures have settled, a new model would only restart the iteration.
  const double earned = std::clamp(std::sqrt(outlook.relative_gap), 1e-3, 0.2) *
                        (settled && outlook.accuracy < 0.05 ? 0.1 : 1);
  const double forcing =
      std::max(0.2 * outlook.wanted_share,
               model_.matrix() != nullptr ? std::min(0.01, outlook.relative_gap) : earned);

  const Index products_before = model_.products();
  Vector answer;
  solve_model({model_, point, gradient, std::max(forcing, 1e-6), most_products,
               [&] { return run_.limit(1).has_value(); }},
              outlook.failures, answer);
  if (model_.matrix() == nullptr) {
    usual_products_ =
        std::max(usual_products_, static_cast<double>(model_.products() - products_before));
  }
  ++steps_;

  last_step_ = answer - point;
  iterate_.multiply(working_ ? working_->design() : iterate_.objective().design(), last_step_,
                    changes);
  if (working_) {
    working_->scatter(answer, 0, target);
  } else {
    target = answer;
  }
}

void ModelStep::solve_model(const ModelProblem& problem, int failures, Vector& answer) {
  const bool has_matrix = model_.matrix() != nullptr;
  if (failures > 0) any_set_.forget();
  if (hull_ && has_matrix && hull_->has_axis_vertices() && failures % 2 == 0) {
    // The first point may be a simplex's centre, which uses every vertex.
    hull_->minimise_over_vertices(problem, steps_ > 0, answer);
    return;
  }
  answer = problem.point;
  bool finished = false;
  if (hull_) {
    finished = take_conjugate_steps(problem, *hull_, answer);
  } else if (const auto* ball = std::get_if<NuclearStructure>(&structure_)) {
    finished = minimise_in_factor_span(problem, *ball, last_step_, answer);
  } else {
    return any_set_.solve(problem, problem.point, answer);
  }
  // Those two know only the diagonal's scales; atoms alone are slower but know all.
  if ((!finished || failures > 1) && has_matrix && answer.size() == run_.set().dimension()) {
    any_set_.solve(problem, Vector(answer), answer);
  }
}

}  // namespace pfsolve
