#include "solver/corrective/steps/ball_step.hpp"

#include <algorithm>
#include <utility>

#include "solver/support/vectors.hpp"

namespace pfsolve {

BallStep::BallStep(ScoreIterate& iterate, SmoothBallStructure ball)
    : iterate_(iterate), ball_(std::move(ball)), model_(iterate), span_(1) {
  const Design& design = iterate.objective().design();
  model_.set_design(design);
  const Index entries = iterate.passes().team().count(design.entries());
  const Index rows = iterate.objective().all_terms();
  clustered_ = entries > rows * design.columns() / 10 || iterate.outputs() > 1;
  // More steps are remembered where a pass dwarfs the work on them.
  memory_ = std::clamp<Index>(entries / (30 * (rows + design.columns())), 1, 6);
}

// The move from the last answer but one to the last is a good guess at the next.
bool BallStep::change_set(const Structure& structure) {
  const auto* ball = std::get_if<SmoothBallStructure>(&structure);
  if (ball == nullptr) return false;
  ball_ = *ball;
  span_.resize(1);
  if (last_answer_.weights.size() > 0) {
    span_.push_back(
        {iterate_.weights() - last_answer_.weights, iterate_.scores() - last_answer_.scores});
  }
  last_answer_ = {iterate_.weights(), iterate_.scores()};
  factored_multiplier_ = 0;
  return true;
}

void BallStep::gradient(Vector& gradient) {
  iterate_.gradient(iterate_.objective().design(), gradient);
}

// Each coordinate's curvature is the secant of the constraint's gradient between the point and the
// atom. It tends to the true one as they meet, and unlike that is finite at zero and safe across
// it.
void BallStep::fit_ellipsoid(const Outlook& outlook) {
  const Vector& x = iterate_.weights();
  const Vector& g = outlook.gradient;
  const double radius = ball_.radius;
  const double support = -outlook.atom.dot(g);
  if (steps_ == 0) multiplier_ = support;
  early_multiplier_ = steps_ < 8 ? 0.2 * std::min(support, 4 * iterate_.value()) : 0;
  if (euclidean()) {
    slack_ = (1 - dot(x, x) / (radius * radius)) / 2;
    return;
  }
  normal_.resize(x.size());
  simd::signed_power(x.data(), radius, ball_.p - 1, normal_.data(), x.size());
  normal_ /= radius;
  slack_ = (1 - dot(normal_, x)) / ball_.p;
  outlook.atom.copy_to(bend_);
  wall_.setZero(x.size());
  const double unit = 1 / (radius * radius);
  for (Index j = 0; j < x.size(); ++j) {
    const bool walled = ball_.signs.size() > 0 && ball_.signs[j] * g[j] > 0;
    // Coleman and Li's (1996) term; at the wall itself it freezes the weight.
    if (walled) wall_[j] = std::abs(g[j]) / std::max(std::abs(x[j]), 1e-30 * radius);
    const double atom = bend_[j];
    const double atom_normal = walled || support <= 0 ? 0 : -g[j] / support;
    double secant = (normal_[j] - atom_normal) / (x[j] - atom);
    if (std::abs(x[j] - atom) <= 1e-5 * std::abs(x[j])) {
      secant = x[j] != 0          ? (ball_.p - 1) * normal_[j] / x[j]
               : atom_normal != 0 ? 1e30 * unit
                                  : unit;
    }
    bend_[j] = std::clamp(secant, 1e-12 * unit, 1e30 * unit);
  }
}

void BallStep::prepare_preconditioner(const Outlook& outlook) {
  if (outlook.stale) model_.forget_diagonal();
  // The matrix is formed once the steps taken without it have cost as much.
  const double accuracy = std::max(outlook.accuracy, outlook.failures > 0 ? 0 : 0.2);
  const double cost = model_.matrix_cost(accuracy);
  const auto since = static_cast<double>(steps_ - factored_step_);
  if (cost > 1.5 + since / (model_.matrix() == nullptr ? 2 : 1)) return;
  const bool renewed = model_.use_matrix(accuracy);
  const double multiplier = std::max(multiplier_, early_multiplier_);
  if (!renewed && euclidean() && std::abs(multiplier - factored_multiplier_) <= 0.3 * multiplier)
    return;
  // Inside the ball nothing else holds the directions that the data leave open, and rounding would
  // carry the point along them.
  constexpr double kLeastRidge = 1e-6;
  factor_ = *model_.matrix();
  factor_.diagonal() *= 1 + kLeastRidge;
  if (euclidean()) {
    factor_.diagonal().array() += multiplier / (ball_.radius * ball_.radius);
  } else {
    factor_.diagonal() += multiplier * bend_ + wall_;
  }
  factor_.diagonal() = (factor_.diagonal().array() > 0).select(factor_.diagonal(), 1);
  simd::cholesky(factor_.data(), factor_.rows());
  factored_multiplier_ = multiplier;
  factored_step_ = steps_;
}

// The direction is −P⁻¹(g + λ·normal), with the λ that takes it to the ellipsoid's tangent plane.
void BallStep::find_direction(const Vector& gradient) {
  const double unit = 1 / (ball_.radius * ball_.radius);
  const Vector& normal = euclidean() ? iterate_.weights() : normal_;
  Vector& direction = span_[0].weights;
  if (factor_.size() > 0) {
    direction = gradient;
    along_normal_ = normal;
    for (Vector* vector : {&direction, &along_normal_}) {
      simd::forward_solve(factor_.data(), factor_.rows(), factor_.rows(), vector->data());
      simd::backward_solve(factor_.data(), factor_.rows(), factor_.rows(), vector->data());
    }
  } else {
    const Vector& diagonal = model_.diagonal();
    if (euclidean()) {
      // On dense data, or with several classes, the Hessian is λI plus a few large directions, a
      // cluster that scaling would break up. There only columns that dwarf λ are scaled.

      const double ridge = std::max(multiplier_, early_multiplier_) * unit;
      along_normal_ =
          ((diagonal.array() - (clustered_ ? 100 * ridge : 0)).max(0.0) + ridge).inverse();
    } else {
      along_normal_ = (diagonal + multiplier_ * bend_ + wall_).cwiseInverse();
    }
    direction = gradient.cwiseProduct(along_normal_);
    along_normal_.array() *= normal.array();
  }
  const double reach = dot(normal, along_normal_);
  const double to_price = euclidean() ? unit : 1;  // the weights stand in for the normal there
  double price = reach > 0 ? -(dot(normal, direction) + slack_ / to_price) / reach : 0;
  // Deep inside, the tangent plane says little.
  if (slack_ > 1e-3 && multiplier_ > 0)
    price = to_price * (factor_.size() > 0 ? factored_multiplier_ : multiplier_);
  combine(-1, direction, -std::max(price, 0.0), along_normal_, direction);
  if (ball_.signs.size() > 0) {
    const auto x = iterate_.weights().array();
    direction = (x == 0 && (wall_.array() > 0 || direction.array() * ball_.signs.array() < 0))
                    .select(0, direction);
  }
  iterate_.multiply(iterate_.objective().design(), direction, span_[0].scores);
}

EllipsoidProblem BallStep::restrict_model(const Vector& gradient) const {
  const Index size = std::ssize(span_) + 1;
  const Index outputs = iterate_.outputs();
  const Index free = iterate_.objective().free_dimension();
  Vector means(size * (size + free));
  iterate_.passes().sweep_scores(means, [&](Rows block, Passes::Scratch& scratch, Vector& sum) {
    const Index first = block[0] * outputs;
    for (Index k = 0; k < size; ++k) {
      iterate_.curve(block, &span_scores(k)[first], {}, scratch.slopes.data());
      for (Index l = 0; l <= k; ++l) {
        sum[k * size + l] +=
            simd::dot(scratch.slopes.data(), &span_scores(l)[first], block.size() * outputs);
      }
      iterate_.objective().add_free_slopes(block, scratch.slopes.data(),
                                           sum.data() + size * size + k * free);
    }
    return 0.0;
  });

  EllipsoidProblem problem(size);
  problem.slack = std::max(slack_, 0.0);
  const double unit = 1 / (ball_.radius * ball_.radius);
  const auto coupling = [&](Index k) { return means.segment(size * size + k * free, free); };
  parallel_for(size, gradient.size() > 20000 ? iterate_.passes().threads() : 1,
               [&](Index turn, int) {
                 const Index k =
                     turn % 2 == 0 ? turn / 2 : size - 1 - turn / 2;  // long and short rows in turn
                 const Vector& a = span_weights(k);
                 problem.gradient[k] = dot(gradient, a);
                 const Vector response = iterate_.free_response(coupling(k));
                 for (Index l = 0; l <= k; ++l) {
                   const Vector& b = span_weights(l);
                   double hessian = means[k * size + l] + response.dot(coupling(l));
                   if (ball_.signs.size() > 0) hessian += a.cwiseProduct(b).dot(wall_);
                   if (k == l) hessian = std::max(hessian, 1e-15 * means[k * size + l]);
                   problem.hessian(k, l) = problem.hessian(l, k) = hessian;
                   problem.bend(k, l) = problem.bend(l, k) =
                       euclidean() ? unit * dot(a, b) : a.cwiseProduct(b).dot(bend_);
                 }
                 problem.normal[k] = euclidean() ? problem.bend(k, 0) : dot(normal_, a);
               });
  return problem;
}

void BallStep::combine_span(const EllipsoidProblem::Small& c, bool scores, Vector& out) const {
  const auto vector = [&](Index k) -> const Vector& {
    return scores ? span_scores(k) : span_weights(k);
  };
  combine(c[0], vector(0), c[1], vector(1), out);
  for (Index k = 2; k < c.size(); ++k) add_scaled(c[k], vector(k), out);
}

bool BallStep::obey_signs(const Vector& gradient, Vector& point) const {
  bool changed = false;
  for (Index j = 0; j < ball_.signs.size(); ++j) {
    const double sign = ball_.signs[j];
    const bool arriving =
        sign * gradient[j] > 0 && sign * point[j] < 0.05 * sign * iterate_.weights()[j];
    if (point[j] != 0 && (sign * point[j] < 0 || arriving)) {
      point[j] = 0;
      changed = true;
    }
  }
  return changed;
}

void BallStep::propose(const Outlook& outlook, Vector& target, Vector& changes) {
  const Vector& x = iterate_.weights();
  const Vector& gradient = outlook.gradient;
  // Steps taken while the curvatures were changing fast are conjugate for no Hessian.
  const double drift = iterate_.drift() - std::exchange(last_drift_, iterate_.drift());
  if (outlook.failures > 0 || (drift < 0.05 && iterate_.drift() - restart_drift_ > 0.3)) {
    span_.resize(1);
    restart_drift_ = iterate_.drift();
  }
  fit_ellipsoid(outlook);
  prepare_preconditioner(outlook);
  find_direction(gradient);
  const EllipsoidProblem problem = restrict_model(gradient);
  const EllipsoidProblem::Small best = problem.solve(multiplier_);
  ++steps_;

  // The ellipsoid only touches the ball, so the step is shortened until it gains once scaled back
  // in.
  Direction step = std::move(spare_);
  const double noise = 1e-15 * std::abs(dot(gradient, x));
  for (double share = 1; share > 1e-4 && best.allFinite(); share /= 3) {
    EllipsoidProblem::Small c = share * best;
    combine_span(c, false, step.weights);
    combine(1, x, 1, step.weights, target);
    const bool clipped = obey_signs(gradient, target);
    const double scale = 1 / std::max(norm(target, ball_.p) / ball_.radius, 1.0);
    const bool shrunk = scale < 1 - 1e-15;
    if (shrunk) target *= scale;
    c *= scale;
    c[0] -= 1 - scale;
    if (problem.value(c) > 0.3 * problem.value(share * best) + noise) continue;
    if (shrunk) combine_span(c, false, step.weights);
    if (clipped) {
      step.weights = target - x;
      if (dot(gradient, step.weights) > noise) continue;
      iterate_.multiply(iterate_.objective().design(), step.weights, changes);
    } else {
      combine_span(c, true, changes);
    }
    step.scores = changes;
    span_.insert(span_.begin() + 1, std::move(step));
    if (std::ssize(span_) > memory_ + 1) {
      spare_ = std::move(span_.back());
      span_.pop_back();
    }
    return;
  }
  // A plain Frank-Wolfe step always descends.
  span_.resize(1);
  outlook.atom.copy_to(target);
  iterate_.multiply(iterate_.objective().design(), target - x, changes);
}

}  // namespace pfsolve
