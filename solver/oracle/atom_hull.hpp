#pragma once

#include <functional>
#include <vector>

#include "pfsolve/solver/feasible_set.hpp"
#include "solver/oracle/active_set_qp.hpp"

namespace pfsolve {

/// Solves a quadratic problem over a set by LOO calls, re-optimising over all the atoms so far.
/// With x = Σ aᵢ(vᵢ − centre) and a ≥ 0, it minimises
///
///   stiffness·‖x‖²/2 − ⟨pull, x⟩ + mass_penalty·(Σa)²/2 + mass_cost·Σa,
///
/// optionally subject to Σa = 1. The atoms carry over from one pull to the next.
class AtomHull {
 public:
  struct Form {
    double stiffness = 1;
    double mass_penalty = 0;
    /// Positive: Σa = 1. It is then the set's squared radius, roughly.
    double simplex_scale = 0;

    bool operator==(const Form&) const = default;
  };

  /// Begins a problem from the atoms of the last one. The set and the centre must stay the same.
  void start(const FeasibleSet& set, const Vector& centre, const Form& form, const Vector& pull,
             double mass_cost = 0);
  using Metric = std::function<void(const Vector& in, Vector& out)>;
  /// Begins the problem with Σa = 1 and xᵀ·metric(x) in the place of ‖x‖². The centre may be new.
  /// `seed`, if given, is a feasible point to start from beside the old atoms.
  void start_in_metric(const FeasibleSet& set, const Vector& centre, double simplex_scale,
                       const Vector& pull, Metric metric, const Vector* seed);
  /// One LOO call. Returns the largest ⟨residual(), v − centre⟩ over the set, or a bound on it.
  double probe(bool proof_wanted = false);
  /// Re-optimises with the atom that `probe` found. False if rounding leaves it no use.
  bool extend();
  /// Probes and extends until the Frank-Wolfe gap of the projection is at most `gap`, or the calls
  /// are spent, or `hurried`, if given, is true.
  void approach(double gap, Index most_calls, const std::function<bool()>& hurried = {});
  /// Rounding can keep far more atoms than are independent. If so, this merges the lightest.
  void drop_dependent_atoms();

  const Vector& offset() const { return offset_; }  // x
  /// pull − stiffness·x
  const Vector& residual() const { return residual_; }
  /// Σa, which bounds the gauge of x.
  double mass() const { return qp_.weight_sum(); }
  /// centre + scale·x, summed so that it keeps the signs and zeros that all its atoms share.
  void write_point(double scale, Vector& point) const;

 private:
  Index add(const Atom& atom, double weight);
  /// Stores `found_` as sparse if it is, and returns whether it is.
  bool compress_found();
  void rebuild(Index most_atoms, double share = 1);
  void optimise();

  const FeasibleSet* set_ = nullptr;
  Vector centre_;
  Form form_;
  Vector pull_;
  double mass_cost_ = 0;
  ActiveSetQp qp_;
  std::vector<Atom> atoms_;  // by id; those not in qp_ are spare
  Metric metric_;
  /// By id: metric_(atom − centre). For many sparse atoms those would dwarf the atoms, and a
  /// further product is quicker than their sum.
  std::vector<Vector> images_;
  bool keeps_images_ = true;
  Vector image_;
  std::vector<bool> in_use_;
  std::vector<double> products_;
  Atom found_;
  Vector shifted_;
  Vector offset_;
  Vector residual_;
};

}  // namespace pfsolve
