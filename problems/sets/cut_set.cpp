#include "pfsolve/problems/sets/cut_set.hpp"

#include <algorithm>
#include <mutex>

#include "problems/sets/bounds.hpp"
#include "solver/composite/cut_projection.hpp"
#include "solver/composite/priced_plane.hpp"
#include "solver/feasibility/feasibility.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

void check_parts(Index dimension, const SetParts& parts) {
  const std::vector<Index>& loose = parts.loose;
  require(std::ranges::adjacent_find(loose, std::greater_equal()) == loose.end() &&
              (loose.empty() || (loose.front() >= 0 && loose.back() < dimension)),
          "the loose coordinates must ascend, from 0 to {}", dimension - 1);
  const Index members = dimension - std::ssize(loose);
  require(!parts.core || !parts.chain, "a set has a core or a chain, not both");
  if (parts.core) require_size("the core", parts.core->dimension(), members);
  if (parts.chain) {
    require(parts.chain->columns > 0 && members % parts.chain->columns == 0,
            "{} columns do not divide the dimension {}", parts.chain->columns, members);
    if (parts.chain->variation) require_radius(*parts.chain->variation);
  }
  if (parts.lower.size() > 0)
    require_size("the list of lower bounds", parts.lower.size(), dimension);
  if (parts.upper.size() > 0)
    require_size("the list of upper bounds", parts.upper.size(), dimension);
  for (Index e = 0; e < std::max(parts.lower.size(), parts.upper.size()); ++e) {
    require_interval(parts.lower.size() > 0 ? parts.lower[e] : -kUnbounded,
                     parts.upper.size() > 0 ? parts.upper[e] : kUnbounded);
  }
  require_constraints(parts.constraints, dimension);
}

Index dimension_of_core(const FeasibleSet* core) {
  require(core != nullptr, "the set to cut is null");
  return core->dimension();
}

/// Takes the place of a core that has parts of its own.
void merge_core(Index dimension, SetParts& parts) {
  const std::shared_ptr<const FeasibleSet> core = parts.core;
  const SetParts& inner = *core->parts();
  SimplePart whole = SimplePart::open(dimension);
  for (const Index e : parts.loose) whole.costs[e] = 0;
  const std::vector<Index> places = whole.members();
  scatter(inner.lower, places, whole.lower);
  scatter(inner.upper, places, whole.upper);
  parts.lower = parts.lower.size() > 0 ? Vector(parts.lower.cwiseMax(whole.lower)) : whole.lower;
  parts.upper = parts.upper.size() > 0 ? Vector(parts.upper.cwiseMin(whole.upper)) : whole.upper;
  for (const Index e : inner.loose) parts.loose.push_back(places[e]);
  std::ranges::sort(parts.loose);
  std::vector<LinearConstraint> first = inner.constraints;
  for (LinearConstraint& constraint : first) {
    for (Index& e : constraint.index) e = places[e];
  }
  parts.constraints.insert(parts.constraints.begin(), first.begin(), first.end());
  parts.core = inner.core;
  parts.chain = inner.chain;
}

/// What an atom keeps of the last call.
struct KeptProgram {
  std::shared_ptr<const void> owner;
  std::shared_ptr<CutProgram> program;
};

/// The rows' prices prove how far the point's value is from the least.
double proven_error(const Composite& composite, const Vector& direction, const Vector& point,
                    const Vector& prices) {
  constexpr double kDualRounding = LinearProgram::kTolerance;
  PricedPlane plane(composite, point);
  plane.set(direction, prices);
  if (max_abs(plane.falls()) > kDualRounding * max_abs(direction)) return kUnbounded;
  return std::max(dot(direction, point) - plane.lowest(1).value, 0.0);
}

}  // namespace

struct CutSet::State {
  /// It is made on demand, since under a penalty the radius is no constraint, and cannot conflict.
  const Composite& composite(Index dimension) {
    const std::lock_guard lock(mutex);
    if (!made) made.emplace(dimension, parts);
    return *made;
  }

  SetParts parts;
  std::mutex mutex;
  std::optional<Composite> made;
};

CutSet::CutSet(Index dimension, SetParts parts)
    : FeasibleSet(dimension), state_(std::make_shared<State>()) {
  check_parts(dimension, parts);
  if (parts.core && parts.core->parts() != nullptr) merge_core(dimension, parts);
  state_->parts = std::move(parts);
}

CutSet::CutSet(const std::shared_ptr<const FeasibleSet>& core,
               std::vector<LinearConstraint> constraints)
    : CutSet(dimension_of_core(core.get()), {.core = core, .constraints = std::move(constraints)}) {
}

const SetParts* CutSet::parts() const { return &state_->parts; }

void CutSet::remove_rounding(Vector& point) const {
  state_->composite(dimension()).remove_rounding(point);
}

std::optional<double> CutSet::distance_outside(const Vector& point) const {
  return state_->composite(dimension()).distance_outside(point, 0);
}

ProjectionKind CutSet::projection_kind() const {
  using Family = SimplePart::Family;
  const Family family = state_->composite(dimension()).simple().family;
  if (family == Family::oracle) return ProjectionKind::none;
  return family == Family::group || family == Family::nuclear ? ProjectionKind::euclidean
                                                              : ProjectionKind::diagonal;
}

bool CutSet::find_projection(const Vector& metric, Vector& point, std::any& memory) const {
  const Composite& composite = state_->composite(dimension());
  if (!composite.has_proximal()) return false;
  if (!memory.has_value()) memory.emplace<Vector>(Vector::Zero(composite.rows().count()));
  if (CutProjection(composite.simple(), composite.rows())
          .project(metric, false, point, std::any_cast<Vector&>(memory)))
    return true;
  memory.reset();
  return false;
}

void CutSet::find_atom(const Vector& direction, Atom& atom) const {
  constexpr Index kMostAtoms = 500;  // old ones slow the programme, and seldom return
  const Composite& composite = state_->composite(dimension());
  if (composite.rows().count() == 0 && composite.core() != nullptr && parts()->loose.empty()) {
    BoundedAtom own = composite.core_atom(direction);
    atom.make_dense(dimension()) = std::move(own.point);
    return atom.set_error(own.error);
  }
  auto& kept = atom.memory<KeptProgram>();
  if (kept.owner != state_ || kept.program.use_count() > 1 || kept.program->atoms() > kMostAtoms) {
    auto program = std::make_shared<CutProgram>(composite);
    require_point(composite, *program);
    kept = {state_, std::move(program)};
  }
  require(kept.program->minimise(direction),
          "the set is unbounded, so it has no linear oracle, which online learners and "
          "projections need; add a radius or bounds");
  Vector& point = atom.make_dense(dimension()) = kept.program->point();
  if (!composite.admits(point) && composite.has_proximal()) point = nearest_point(composite, point);
  atom.set_error(proven_error(composite, direction, point, kept.program->prices()));
}

}  // namespace pfsolve
