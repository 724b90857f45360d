#pragma once

#include <vector>

#include "pfsolve/solver/score_objective.hpp"
#include "solver/batch/row_reduction.hpp"

namespace pfsolve {

/// The parallel passes of one solve over a finite sum, with their buffers and a count of the work.
class Passes {
 public:
  Passes(const FiniteSum& objective, int threads);

  const FiniteSum& objective() const { return objective_; }
  /// The objective as a loss of scores, or null.
  const ScoreObjective* scored() const { return scored_; }
  Rows all() const { return Rows::range(0, objective_.terms()); }
  /// Passes over the data so far. Scoring the rows and adding them up are half a pass each.
  double epochs() const { return rows_read_ / static_cast<double>(objective_.terms()); }

  /// Returns the mean of fᵢ over the rows, and sets `gradient` to the mean of ∇fᵢ.
  double mean_gradient(const Vector& point, Rows rows, Vector& gradient);

  // The rest is for losses of scores. Vectors of scores and slopes cover all rows.

  /// mean_gradient, which also stores the rows' slopes. With `relative`, the gradient is that of
  /// the new slopes less the stored ones.
  double mean_gradient(const Vector& point, Rows rows, Vector& gradient, Vector& slopes,
                       bool relative);
  /// Returns F(point), and stores all scores and slopes.
  double value(const Vector& point, Vector& scores, Vector& slopes);
  /// gradient = the mean of xᵢ·slopesᵢᵀ
  void combine(const Vector& slopes, Vector& gradient);
  /// The mean of ℓᵢ*(slopesᵢ).
  double conjugate(const Vector& slopes);
  struct Constant {
    double value;
    double slope_size;
  };
  /// The means of ℓᵢ and of |ℓᵢ′| when every row scores `intercept`.
  Constant constant_model(const Vector& intercept);

 private:
  struct Scratch {
    Vector scores;
    Vector slopes;
  };

  /// Sums step(block) over blocks that are small enough to be read twice from the cache.
  template <class Step>
  double for_blocks(Rows rows, const Step& step) const {
    double sum = 0;
    for (Index first = 0; first < rows.size(); first += block_rows_) {
      sum += step(rows.slice(first, std::min(block_rows_, rows.size() - first)));
    }
    return sum;
  }
  double score_gradient(const Vector& point, Rows rows, Vector& gradient, Vector* slopes,
                        bool relative);
  double loss_work() const;

  const FiniteSum& objective_;
  const ScoreObjective* scored_;
  double work_;  // per row
  Index block_rows_;
  RowReduction reduction_;
  std::vector<Scratch> scratch_;  // per thread
  double rows_read_ = 0;
};

}  // namespace pfsolve
