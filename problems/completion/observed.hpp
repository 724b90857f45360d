#pragma once

#include <vector>

#include "pfsolve/problems/completion/ratings.hpp"
#include "pfsolve/problems/data/row_matrix.hpp"

namespace pfsolve {

/// The observed entries, grouped by the rows of one side.
struct Observed {
  /// Groups the entries by `own`, which is below `count`.
  Observed(const std::vector<std::uint32_t>& own, Index count,
           const std::vector<std::uint32_t>& other, const Vector& values);

  Index rows() const { return std::ssize(offsets) - 1; }
  Index size() const { return targets.size(); }
  /// The other side's rows that row i has entries in.
  Rows partners(Index i) const {
    return Rows::list(others.data() + offsets[i], offsets[i + 1] - offsets[i]);
  }

  std::vector<std::int64_t> offsets;
  std::vector<Index> others;
  Vector targets;
};

}  // namespace pfsolve
