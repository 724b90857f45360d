#include "pfsolve/solver/oracle/rounded_set.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "solver/oracle/polar.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

// Up to scale, the maximiser of ⟨w, ·⟩ over C_ε maximises ⟨w, x⟩ − gauge_C(x)²/2 − ρ‖x‖²/2, with
// the stiffness ρ = ε/((1 − ε)r²). By duality, any split w = u + z gives the upper bound
//
//   (1 − ε)·support(w)² ≤ support_C(u)² + ‖z‖²/ρ,
//
// which is tight at z = ρx. That bound is how the iterative routes know their error.
namespace pfsolve {

struct RoundedSet::Memory {
  Atom soft;
  AtomHull hull;
  Vector pull;  // w, of length 1/R
};

RoundedSet::RoundedSet(const FeasibleSet& set, double epsilon, const RoundingOptions& options)
    : RoundedSet(set, complete_geometry(set), epsilon, options) {}

RoundedSet::RoundedSet(const FeasibleSet& set, Geometry geometry, double epsilon,
                       const RoundingOptions& options)
    : FeasibleSet(set.dimension()),
      set_(set),
      base_(std::move(geometry)),
      at_origin_(base_.centre.isZero(0)),
      guessed_(base_.inner_radius == 0),
      options_(options) {
  validated({.tolerance = options.tolerance, .max_calls = options.max_calls});
  if (base_.outer_radius == 0) base_.outer_radius = 1;  // the set is one point
  if (guessed_) {
    base_.inner_radius = base_.outer_radius / std::sqrt(static_cast<double>(dimension()));
  }
  set_epsilon(epsilon);
}

void RoundedSet::set_epsilon(double epsilon) {
  require(epsilon > 0 && epsilon < 1, "epsilon must lie between 0 and 1, not {}", epsilon);
  epsilon_ = epsilon;
}

void RoundedSet::set_tolerance(double tolerance) {
  options_.tolerance = validated({.tolerance = tolerance}).tolerance;
}

Geometry RoundedSet::geometry() const {
  return {.centre = base_.centre,
          .inner_radius = base_.inner_radius,
          .outer_radius = base_.outer_radius,
          .curvature = curvature()};
}

double RoundedSet::stiffness() const {
  return epsilon_ / base_share() / base_.inner_radius / base_.inner_radius;
}

double RoundedSet::rounded_gauge(double base_gauge, double length) const {
  // The second term is never the smaller, unless a set overstates its r.
  return std::max(base_gauge, std::hypot(std::sqrt(base_share()) * base_gauge,
                                         std::sqrt(epsilon_) * length / base_.inner_radius));
}

void RoundedSet::find_atom(const Vector& direction, Atom& atom) const {
  auto& memory = atom.memory<Memory>();
  const RoundingRoute route = options_.route;
  if (route == RoundingRoute::automatic || route == RoundingRoute::closed_form) {
    if (by_closed_form(direction, memory, atom)) return;
    require(route == RoundingRoute::automatic, "this set has no closed form for its rounding");
  }
  Vector& point = atom.make_dense(dimension());
  point = base_.centre;
  memory.pull = -direction;
  set_.flatten(memory.pull);
  const double unit = norm(memory.pull) * base_.outer_radius;
  if (unit == 0) return;
  memory.pull /= unit;

  const AtomHull& hull = memory.hull;
  const double upper = route == RoundingRoute::polar ? solve_by_polar(memory)
                                                     : solve_directly(memory, atom.proof_wanted());
  double lower = 0;
  if (hull.mass() > 0) {
    // Σa bounds the gauge in C from above, so this scale is feasible whatever the accuracy.
    const double scale = 1 / rounded_gauge(hull.mass(), norm(hull.offset()));
    hull.write_point(scale, point);
    lower = scale * dot(memory.pull, hull.offset());
  }
  atom.set_error(std::max(upper - lower, 0.0) * unit);
}

bool RoundedSet::by_closed_form(const Vector& direction, Memory& memory, Atom& atom) const {
  if (!set_.soft_minimize(direction, stiffness(), memory.soft)) return false;
  if (at_origin_ && memory.soft.kind() == Atom::Kind::sparse) {
    double squares = 0;
    for (const Atom::Entry& entry : memory.soft.entries()) squares += entry.value * entry.value;
    const double scale = 1 / rounded_gauge(1, std::sqrt(squares));
    atom.make_sparse(dimension());
    for (const Atom::Entry& entry : memory.soft.entries())
      atom.push(entry.index, scale * entry.value);
    return true;
  }
  Vector& point = atom.make_dense(dimension());
  memory.soft.copy_to(point);
  const double scale = 1 / rounded_gauge(1, (point - base_.centre).norm());
  combine(scale, point, 1 - scale, base_.centre, point);
  return true;
}

double RoundedSet::solve_directly(Memory& memory, bool proof_wanted) const {
  AtomHull& hull = memory.hull;
  hull.start(set_, base_.centre, {.stiffness = stiffness(), .mass_penalty = 1}, memory.pull);
  for (Index calls = 1;; ++calls) {
    const double length = std::sqrt(stiffness()) * norm(hull.offset());
    const double upper = std::hypot(std::max(hull.probe(proof_wanted), 0.0), length);
    const double lower = std::hypot(hull.mass(), length);
    if (upper <= lower * (1 + options_.tolerance) || !hull.extend() ||
        calls >= options_.max_calls) {
      return upper / std::sqrt(base_share());
    }
  }
}

// Θ(γ) = γ² + (r²/ε)·distance²(w, γ√(1 − ε)·polar) is convex, and its least value is support(w)².
double RoundedSet::solve_by_polar(Memory& memory) const {
  const double shrink = std::sqrt(base_share());
  const auto theta = [&](double gamma) {
    const double support = project_onto_scaled_polar(
        memory.hull, set_, base_, memory.pull, gamma * shrink,
        {.tolerance = options_.tolerance, .max_calls = options_.max_calls});
    return std::hypot(std::max(gamma, support / shrink),
                      norm(memory.hull.offset()) * base_.inner_radius / std::sqrt(epsilon_));
  };
  // Narrower brackets are rounding, and a smaller γ is as good as 0.
  constexpr double kNarrowest = 1e-13;
  constexpr double kLeastGamma = 1e-30;
  constexpr double kGolden = 1 / std::numbers::phi;
  double low = 0;
  double high = 1;  // R‖w‖
  double left = high - kGolden;
  double right = kGolden;
  double at_left = theta(left);
  double at_right = theta(right);
  // The point depends on how far γ is from where the distance vanishes, which is of the order ε.
  while (high - low > std::max(epsilon_ * std::sqrt(options_.tolerance), kNarrowest) * high &&
         high > kLeastGamma) {
    if (at_left < at_right) {
      high = std::exchange(right, left);
      left = high - kGolden * (high - low);
      at_right = std::exchange(at_left, theta(left));
    } else {
      low = std::exchange(left, right);
      right = low + kGolden * (high - low);
      at_left = std::exchange(at_right, theta(right));
    }
  }
  return theta((low + high) / 2);
}

}  // namespace pfsolve
