#pragma once

#include <memory>
#include <vector>

#include "pfsolve/solver/structure.hpp"
#include "solver/corrective/score_iterate.hpp"

namespace pfsolve {

/// The features whose atoms the finish keeps: those in use, and half as many again of the most
/// promising. So one pass over all the data brings in many vertices, and the work between is on a
/// few columns.
class WorkingSet {
 public:
  WorkingSet(const BudgetStructure& structure, const ScoreIterate& iterate);

  /// Chooses anew if the full gradient shows that the set lacks something. Returns whether it did.
  bool update(const Vector& gradient, double gap);
  /// Whether it is proved that no feature outside is in any optimum.
  bool closed() const { return closed_; }
  /// Withdraws that claim, and makes it no more.
  void reopen() { closed_ = may_close_ = false; }

  const std::vector<Index>& features() const { return features_; }
  const Design& design() const { return selected_ ? *selected_ : iterate_.objective().design(); }
  void gather(const Vector& whole, Vector& part) const;
  /// Entries outside become `otherwise`.
  void scatter(const Vector& part, double otherwise, Vector& whole) const;

 private:
  void rate_features(const Vector& gradient, Vector& gains) const;
  void choose(Index size);
  void screen(double gap);

  const BudgetStructure& structure_;
  const ScoreIterate& iterate_;
  Index outputs_;
  std::vector<Index> features_;
  std::unique_ptr<Design> selected_;
  Vector gains_;  // how fast each feature lowers the objective, per unit of budget
  Vector column_lengths_;
  bool closed_ = false;
  bool may_close_ = true;
};

}  // namespace pfsolve
