#pragma once

#include <algorithm>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// What a direction is to do to the products of slacks and multipliers.
struct Aim {
  /// It makes for this point of the central path.
  double mu = 0;
  /// The share of the last direction's own product that it allows for.
  double correction = 0;
  /// If positive, it keeps the last aim instead, but for the products that a step of this length
  /// would leave far from μ (Gondzio, 1996).
  double trial = 0;
  /// Goes back to the aim before that.
  bool retracts = false;

  /// How much a product should change to come near the target.
  static double evening(double product, double target) {
    constexpr double kSpread = 10;  // of the products that are let be
    return std::max(std::clamp(product, target / kSpread, target * kSpread) - product,
                    -kSpread * target);
  }
};

/// Functions φ(t) = max α·t over low ≤ α ≤ high, as a primal-dual method sees them. With both ends
/// finite that is a kink, with one an inequality, and with none an equality.
///
/// The argument is split as t = rise − fall, and the central path has rise·(high − α) and
/// fall·(α − low) at μ times the term's *worth*. An infinite end has no part in either.
class IntervalTerms {
 public:
  /// `reach` is about how far the argument has to move.
  void add(double low, double high, double argument, double reach, double worth);

  Index size() const { return std::ssize(terms_); }
  double dual(Index k) const { return terms_[k].dual; }
  /// Whether an inequality is nearer to its end than its multiplier is to 0.
  bool binds(Index k) const;
  double worth() const { return worth_; }

  /// The linearised conditions are Δα = stiffness·(Δt + pull). Equalities stiffen as μ falls.
  void linearise(double mu);
  double stiffness(Index k) const { return terms_[k].stiffness; }
  /// Sets the pulls.
  void aim(const Aim& wanted);
  double pull(Index k) const { return terms_[k].pull; }
  /// Sets a term's direction.
  void follow(Index k, double change, double dual_change);

  /// Up to `most`, the step at which the first part reaches 0.
  double longest_step(double most) const;
  /// The sum of the products after a step.
  double gap_at(double step) const;
  void move(double step);

 private:
  /// One end: a part of the argument, and the multiplier's room to that end.
  struct End {
    double part = 0;
    double room = 0;  // 0 if the end is infinite
    double aim = 0;   // the change that their product should make
    double last_aim = 0;
    double part_change = 0;
  };
  struct Term {
    End rise;
    End fall;
    double argument;
    double dual;
    double worth;  // 0 if the interval is a point
    double reach;
    double stiffness = 0;
    double pull = 0;
    double change = 0;
    double dual_change = 0;
  };

  std::vector<Term> terms_;
  double worth_ = 0;
};

}  // namespace pfsolve
