#pragma once

#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Solves θ = origin + rate·Σ weightⱼ·max(levelⱼ − θ, 0), on which the closed forms of rounded sets
/// rest. Any subset of the levels gives a θ that is too low, so most are dismissed as they arrive,
/// and the rest by repeating that (Michelot, 1986; Condat, 2016).
class Threshold {
 public:
  struct Item {
    Index index;
    double level;
    double weight;
  };

  void start(double origin, double rate, Index most_items);
  void offer(Index index, double level, double weight) {
    if (level > theta_) keep({index, level, weight});
  }
  /// Returns θ. above() then holds the items over it, in the order of their arrival.
  double solve();
  const std::vector<Item>& above() const { return items_; }

 private:
  void keep(const Item& item);

  double origin_ = 0;
  double rate_ = 0;
  double level_sum_ = 0;
  double weight_sum_ = 0;
  double theta_ = 0;
  std::vector<Item> items_;
};

}  // namespace pfsolve
