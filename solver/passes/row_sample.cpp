#include "solver/passes/row_sample.hpp"

#include <algorithm>
#include <cstdint>

namespace pfsolve {

// The golden-ratio sequence spreads the picks evenly, and follows no period in the data.
bool RowSample::draw(const double* masses, Index count, double cut) {
  constexpr std::uint32_t kGoldenRatio = 2654435769U;  // its fraction, in 32 bits
  rows.resize(count);
  Index kept = 0;
  Index massive = 0;
  std::uint32_t draw = 0;
  for (Index i = 0; i < count; ++i) {
    draw += kGoldenRatio;
    rows[kept] = i;
    kept += masses[i] > cut * 0x1p-32 * draw ? 1 : 0;
    massive += masses[i] > 0 ? 1 : 0;
  }
  rows.resize(kept);
  weights.resize(kept);
  for (Index s = 0; s < kept; ++s) weights[s] = std::max(cut / masses[rows[s]], 1.0);
  return kept == massive;
}

}  // namespace pfsolve
