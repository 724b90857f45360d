#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "pfsolve/solver/team.hpp"
#include "pfsolve/solver/types.hpp"
#include "solver/support/parallel.hpp"

namespace pfsolve {

/// The one place where sums over rows are taken. Rows are cut into pieces by their work alone, and
/// the pieces are added in order, so the bits do not depend on the number of threads. The
/// processes of a team then add up their sums.
class RowReduction {
 public:
  static constexpr Index kMostPieces = 64;

  /// Sums over up to `rows` rows into vectors of `width` entries then allocate nothing.
  RowReduction(Index rows, Index width, int threads, double work_per_row, Team team);

  int threads() const { return threads_; }

  /// Returns the sum of body(piece, thread, partial); `total` gets the sum of all that the calls
  /// add to `partial`, times `scale`.
  template <class Body>
  double sum(Rows rows, double work_per_row, double scale, Vector& total, const Body& body) {
    const Index count = pieces(rows.size(), work_per_row, total.size());
    std::vector<Vector>& partials = partials_for(total.size());
    if (std::ssize(partials) < count) partials.resize(count);
    parallel_for(count, threads_, [&](Index k, int thread) {
      Vector& partial = k == 0 ? total : partials[k];
      partial.setZero(total.size());
      values_[k] = body(piece(rows, k, count), thread, partial);
    });
    add_partials(partials, count, scale, total);
    team_.add_up(total);
    return team_.sum(add_values(count));
  }

 private:
  static Index pieces(Index rows, double work_per_row, Index width);
  static Rows piece(Rows rows, Index k, Index count) {
    const Index first = rows.size() * k / count;
    return rows.slice(first, rows.size() * (k + 1) / count - first);
  }
  double add_values(Index count) const;
  void add_partials(const std::vector<Vector>& partials, Index count, double scale,
                    Vector& total) const;
  /// Sums of a few widths alternate, so the last few each keep their buffers.
  std::vector<Vector>& partials_for(Index width);

  int threads_;
  Team team_;
  std::array<double, kMostPieces> values_{};
  std::array<std::pair<Index, std::vector<Vector>>, 6> buffers_{};  // the last used comes first
};

}  // namespace pfsolve
