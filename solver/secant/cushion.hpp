#pragma once

#include <functional>

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// A point well inside the set, of which every step keeps a share.
///
/// Where slopes are infinite on the boundary, as for entropy, the oracle's atoms chase whichever
/// entries are the tiniest, and gain next to nothing. The cushion holds those up. Its share falls
/// with the gap, as a barrier's weight does.
class Cushion {
 public:
  /// It calls the oracle until the atoms reach no new entry.
  Cushion(const FeasibleSet& set, const Vector& point, const std::function<bool()>& out_of_time);

  double share() const { return share_; }
  Vector under(const Vector& point) const { return (1 - share_) * point + share_ * mean_; }

  void add(const Atom& atom);
  /// Lowers the share until it costs a small part of the gap at this point.
  void thin(const Vector& point, const Vector& gradient, double gap);

 private:
  static constexpr double kFirstShare = 0.3;

  Vector mean_;
  double count_ = 1;
  double share_ = kFirstShare;
};

}  // namespace pfsolve
