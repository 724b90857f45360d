#include "solver/passes/output_gram.hpp"

#include <vector>

namespace pfsolve {

void place_gram(const double* gram, const Design& design, Index outputs, Index k, Index l,
                Matrix& whole) {
  const Index columns = design.columns();
  const Index stride = design.gram_stride();
  for (Index a = 0; a < columns; ++a) {
    for (Index b = a; b < columns; ++b) {
      const double value = (k == l ? 1 : -1) * gram[a * stride + b];
      whole(a * outputs + k, b * outputs + l) = whole(b * outputs + l, a * outputs + k) = value;
      whole(a * outputs + l, b * outputs + k) = whole(b * outputs + k, a * outputs + l) = value;
    }
  }
}

std::optional<Matrix> gram_by_outputs(const Design& design, Index outputs, const Team& team,
                                      const std::function<double(Index, Index, Index)>& entry,
                                      const std::function<bool()>& overdue) {
  constexpr double kWorkBetweenChecks = 1e8;  // about a tenth of a second
  const auto parts = static_cast<Index>(team.max(design.gram_work()) / kWorkBetweenChecks) + 1;
  Matrix whole(design.columns() * outputs, design.columns() * outputs);
  Vector gram;
  std::vector<Index> rows;
  std::vector<double> factors;
  for (Index k = 0; k < outputs; ++k) {
    for (Index l = k; l < outputs; ++l) {
      gram.setZero(design.gram_stride() * design.gram_stride());
      for (Index part = 0; part < parts; ++part) {
        if ((parts > 1 || k == l) && overdue()) return std::nullopt;
        rows.clear();
        factors.clear();
        for (Index i = design.rows() * part / parts; i < design.rows() * (part + 1) / parts; ++i) {
          if (const double factor = entry(i, k, l); factor > 0) {
            rows.push_back(i);
            factors.push_back(factor);
          }
        }
        design.add_gram(Rows::list(rows.data(), std::ssize(rows)), factors.data(), gram.data());
      }
      place_gram(gram.data(), design, outputs, k, l, whole);
    }
  }
  team.add_up(whole.data(), whole.size());
  return whole;
}

}  // namespace pfsolve
