#include "solver/quadratic/conjugate_steps.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {

bool take_conjugate_steps(const ModelProblem& problem, KeptHull& hull, Vector& point) {
  Vector metric = problem.model.diagonal();
  hull.simplify(metric);
  const Vector inverse = metric.cwiseInverse();
  point = problem.point;
  Vector gradient = problem.gradient;
  Vector aim;
  Vector end = point;  // of the last step's segment
  Vector step = Vector::Zero(point.size());
  Vector image = step;  // H·step
  Vector probe;
  double bend = 0;  // stepᵀH·step
  double length = 1;
  double first_residual = -1;
  bool finished = false;
  double value = 0;
  double value_at_end = 0;

  for (Index products = 0; products < problem.most_products && !problem.out_of_time(); ++products) {
    aim = point - length * gradient.cwiseProduct(inverse);
    probe = aim;
    hull.nearest(metric, probe);
    const double residual = (probe - point).cwiseAbs2().dot(metric) / (length * length);
    if (first_residual < 0) first_residual = residual;
    finished = residual <= problem.forcing * problem.forcing * first_residual;
    if (finished) break;

    const double momentum = bend > 0 ? std::max((point - probe).dot(image) / bend, 0.0) : 0;
    end = probe;
    if (momentum > 0) {
      end = aim + momentum * step;
      hull.nearest(metric, end);
    }
    // On a face, ⟨gradient, step⟩ drowns in the rounding of its normal part. The nearest point's
    // own optimality gives a bound that does not.
    const auto descent_to = [&](const Vector& to, double carried) {
      return std::max(gradient.dot(point - to),
                      (to - point - carried * step).cwiseProduct(metric).dot(to - point) / length);
    };
    double descent = descent_to(end, momentum);
    if (descent < 0.1 * residual * length) {
      end = probe;
      descent = descent_to(end, 0);
    }
    step = end - point;
    problem.model.apply(step, image);
    bend = dot(step, image);
    const double best = bend > 0 ? descent / bend : 1e3;
    double share = std::min(best, 1.0);
    if (best > 1 && best < 100) {
      // On a flat face the step may run past its end, as conjugacy asks.
      aim = point + best * step;
      probe = aim;
      hull.nearest(metric, probe);
      if ((probe - aim).cwiseAbs2().dot(metric) <= 1e-16 * step.cwiseAbs2().dot(metric)) {
        share = best;
        end = probe;
      }
    }
    value_at_end = value - descent + bend / 2;
    value += share * (share * bend / 2 - descent);
    if (share > 1) value_at_end = value;
    combine(1 - std::min(share, 1.0), point, std::min(share, 1.0), end, point);
    add_scaled(share, image, gradient);
    // The next segment should reach a little past its minimum, which keeps the steps conjugate.
    length = std::clamp(length * std::clamp(2 * best, 0.1, 4.0), 1e-8, 1e12);
  }
  // A segment's end has exact zeros, which points within it lack.
  if (value_at_end <= 0.9 * value) point = end;
  return finished;
}

}  // namespace pfsolve
