#pragma once

#include <vector>

#include "pfsolve/problems/erm/linear_erm.hpp"
#include "problems/data/columns.hpp"

namespace pfsolve {

/// The constants c that were taken out of some features. The intercept absorbs them: a model's is
/// the solver's less ⟨c, w⟩.
class Centring {
 public:
  /// For columns whose weights begin at feature `first_place` of a point. If `scales` is not empty,
  /// they were then multiplied by those, and so a model's weights are too.
  void add(const std::vector<ColumnValue>& centres, Index first_place, const Vector& scales);
  bool empty() const { return terms_.empty(); }

  /// Tells a risk that its features are these, so that its solves give a model's intercept.
  void attach(LinearErm& risk) const;

  /// Adds sign·⟨c, w⟩ to the point's intercept, with one rounding.
  void shift_intercept(double sign, Index outputs, Vector& point) const;

 private:
  struct Term {
    Index place;
    double centre;
    double scale;
  };
  std::vector<Term> terms_;
};

}  // namespace pfsolve
