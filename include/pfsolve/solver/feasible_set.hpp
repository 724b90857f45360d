#pragma once

#include <any>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "pfsolve/solver/atom.hpp"
#include "pfsolve/solver/set_parts.hpp"
#include "pfsolve/solver/structure.hpp"

namespace pfsolve {

/// What a set knows of its own shape, in the Euclidean norm and within its affine hull.
struct Geometry {
  /// A point of the set, as deep inside as is known. Empty: unknown.
  Vector centre{};
  /// r: the ball of this radius about the centre lies in the set, in all directions in which the
  /// set extends from there. Zero: unknown.
  double inner_radius = 0;
  /// R: the set lies in the ball of this radius about the centre. Zero: unknown.
  double outer_radius = 0;
  /// μ: the set's modulus of strong convexity. Zero: flat in places, or unknown.
  double curvature = 0;
  /// The point that stays where it is as the set's radius grows. Empty: the centre.
  Vector anchor{};
};

/// The directions that a set's oracle takes.
enum class OracleDomain {
  /// Every direction.
  all,
  /// Only those with no negative entry, as for shortest paths. The objective's gradient must have
  /// none either; in the solver's other directions they become tiny positive ones.
  nonnegative,
  /// There is no oracle; see MembershipSet.
  none,
};

/// The metrics in which a set can find its nearest point directly.
enum class ProjectionKind {
  none,       ///< It has no projection.
  euclidean,  ///< Only a metric that weighs all coordinates alike.
  diagonal    ///< Any positive weight for each coordinate.
};

/// A compact convex set, reached through its linear optimisation oracle (LOO).
/// Only `find_atom` is required. A set that states its `parts` may be unbounded.
class FeasibleSet {
 public:
  /// A set of points with `dimension` coordinates. Throws std::invalid_argument unless that is
  /// positive.
  explicit FeasibleSet(Index dimension);
  virtual ~FeasibleSet() = default;

  /// The number of coordinates of a point.
  Index dimension() const { return dimension_; }

  /// The LOO: finds a point of the set that minimises ⟨direction, ·⟩.
  /// @param direction The cost of each coordinate. It may be zero.
  /// @param atom Receives the point. Passing the same atom again lets the oracle start warm.
  /// @throws std::invalid_argument If the direction or the oracle's answer has the wrong size.
  /// @throws std::domain_error If the direction holds a NaN or an infinity.
  void minimize(const Vector& direction, Atom& atom) const;
  /// The LOO's answer to `direction`, as a dense vector and without a warm start.
  Vector minimize(const Vector& direction) const;

  /// The set's centre, radii and curvature, as far as it knows them. The default knows none.
  virtual Geometry geometry() const { return {}; }

  /// The known family that the set belongs to, for a faster solve. The default is none.
  virtual Structure structure() const { return {}; }

  /// For the set of all symmetric positive semidefinite matrices of one trace: that trace, for a
  /// faster solve at a low rank. Such a set must have a projection too. The default is empty.
  virtual std::optional<double> semidefinite_trace() const { return std::nullopt; }

  /// For a product of sets: its blocks, in the order of their coordinates. Each keeps its
  /// structure.
  virtual std::span<const std::shared_ptr<const FeasibleSet>> product_blocks() const { return {}; }

  /// A closed form for RoundedSet, or false if there is none. It sets `atom` to the boundary point
  /// v where x = v − centre minimises ⟨`direction`, x⟩ / √(1 + `stiffness`·‖x‖²).
  virtual bool soft_minimize(const Vector& /*direction*/, double /*stiffness*/,
                             Atom& /*atom*/) const {
    return false;
  }

  /// For a set with no interior: removes the part of `direction` that no move in the set feels.
  virtual void flatten(Vector& /*direction*/) const {}

  /// Undoes the rounding by which `point`, an average of atoms, may lie just outside the set.
  virtual void remove_rounding(Vector& /*point*/) const {}

  /// About how far `point` lies outside the set, in the units of its entries: 0 inside, up to
  /// rounding. Empty if the set cannot tell. Answers and `check_oracle` are held to it.
  virtual std::optional<double> distance_outside(const Vector& /*point*/) const {
    return std::nullopt;
  }

  /// Moves the `movable` coordinates of a feasible `point` as near to 0 as the set and the other
  /// coordinates allow. Returns false if it cannot tell how. The default follows `structure`.
  virtual bool move_towards_origin(const std::vector<bool>& movable, Vector& point) const;

  /// For a set that is cut by bounds or linear constraints: what it is made of. Otherwise null.
  virtual const SetParts* parts() const { return nullptr; }

  /// For the ball of a norm: the norm of `point` over the radius, which Penalty::norm needs. Empty
  /// if the set cannot tell. The default follows `structure`.
  virtual std::optional<double> gauge(const Vector& point) const;

  /// The directions that the oracle takes; by default all.
  virtual OracleDomain oracle_domain() const { return OracleDomain::all; }

  /// The metrics that `find_projection` takes; by default none. It is for a set that has no
  /// `structure`, but a projection that is quicker than many oracle calls.
  virtual ProjectionKind projection_kind() const { return ProjectionKind::none; }
  /// Replaces the `point` x with the y of the set that minimises Σ metricⱼ·(yⱼ − xⱼ)², or returns
  /// false. The `metric` is positive, and constant unless the kind is `diagonal`. `memory` keeps
  /// the set's own state between calls, as in Atom.
  virtual bool find_projection(const Vector& /*metric*/, Vector& /*point*/,
                               std::any& /*memory*/) const {
    return false;
  }

  /// Whether `point` lies in the set, for the membership learners. The default allows
  /// `distance_outside` some rounding, and is false if that is empty.
  virtual bool passes_membership(const Vector& point) const;
  /// For a `point` just outside: sets `normal` to the outward normal of a plane that parts it from
  /// the set. Returns false if it cannot, as the default does.
  virtual bool find_separator(const Vector& /*point*/, Vector& /*normal*/) const { return false; }

 protected:
  /// The oracle itself: sets `atom` to a point of the set that minimises ⟨`direction`, ·⟩. The
  /// direction has the set's dimension. It is zero, or scaled so that its largest entry lies within
  /// 1e±100, where squares neither overflow nor vanish.
  virtual void find_atom(const Vector& direction, Atom& atom) const = 0;

 private:
  Index dimension_;
};

/// A set given by a function that returns a minimiser of ⟨direction, ·⟩.
class OracleSet final : public FeasibleSet {
 public:
  /// Returns a point of the set that minimises ⟨`direction`, ·⟩.
  using Oracle = std::function<Vector(const Vector& direction)>;

  /// Returns about how far `point` lies outside the set, and 0 inside.
  using Distance = std::function<double(const Vector& point)>;

  /// Makes a set from its oracle.
  /// @param dimension The number of coordinates, which must be positive.
  /// @param oracle The LOO. Its answer must be finite, unless the direction is zero.
  /// @param geometry What is known of the set's shape.
  /// @throws std::invalid_argument If the dimension is not positive or the oracle is empty.
  OracleSet(Index dimension, Oracle oracle, Geometry geometry = {});
  /// Makes a set that can also check points, or whose oracle takes only some directions.
  /// @param dimension The number of coordinates, which must be positive.
  /// @param oracle The LOO. Its answer must be finite, unless the direction is zero.
  /// @param geometry What is known of the set's shape.
  /// @param outside The set's `distance_outside`. It may be empty.
  /// @param domain The directions that the oracle takes.
  /// @throws std::invalid_argument If the dimension is not positive or the oracle is empty.
  OracleSet(Index dimension, Oracle oracle, Geometry geometry, Distance outside,
            OracleDomain domain = OracleDomain::all);

  Geometry geometry() const override { return geometry_; }
  OracleDomain oracle_domain() const override { return domain_; }
  std::optional<double> distance_outside(const Vector& point) const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  Oracle oracle_;
  Geometry geometry_;
  Distance outside_;
  OracleDomain domain_;
};

/// The geometry of `set`, with an unknown centre or outer radius estimated from 32 LOO calls.
/// Throws std::invalid_argument if what the set states has a wrong size, or is negative or not
/// finite.
Geometry complete_geometry(const FeasibleSet& set);

}  // namespace pfsolve
