#include "solver/passes/row_reduction.hpp"

#include <bit>
#include <numeric>

#include "solver/support/simd.hpp"

namespace pfsolve {

RowReduction::RowReduction(Index rows, Index width, int threads, double work_per_row, Team team)
    : threads_(resolve_threads(threads)), team_(std::move(team)) {
  std::vector<Vector>& partials = partials_for(width);
  const Index count = pieces(rows, work_per_row, width);
  partials.resize(pieces_at_once(count, width));
  if (is_large(width)) return;
  for (Index k = std::ssize(partials) < count ? 0 : 1; k < std::ssize(partials); ++k)
    partials[k].resize(width);
}

void RowReduction::release() {
  for (auto& [width, partials] : buffers_) {
    for (Vector& partial : partials) release_large(partial);
  }
}

Index RowReduction::pieces_at_once(Index count, Index width) const {
  constexpr Index kMostNumbers = 1 << 20;
  return std::min(count, std::max<Index>(kMostNumbers / (width + 1) / threads_, 1) * threads_);
}

std::vector<Vector>& RowReduction::partials_for(Index width) {
  auto* found = std::find_if(buffers_.begin(), buffers_.end() - 1,
                             [&](const auto& b) { return b.first == width; });
  std::rotate(buffers_.begin(), found, found + 1);
  buffers_[0].first = width;
  return buffers_[0].second;
}

Index RowReduction::pieces(Index rows, double work_per_row, Index width) {
  // A piece must outweigh waking a thread, and clearing and adding its own partial sum.
  constexpr double kLeastWork = 32768;
  constexpr double kWorkPerEntry = 8;
  const double least = std::max(kLeastWork, kWorkPerEntry * static_cast<double>(width));
  const auto count = static_cast<Index>(static_cast<double>(rows) * work_per_row / least);
  // A power of two shares out evenly over the usual numbers of cores.
  return static_cast<Index>(std::bit_floor(
      static_cast<std::size_t>(std::max<Index>(1, std::min({count, rows, kMostPieces})))));
}

double RowReduction::add_values(Index count) const {
  return std::accumulate(values_.begin(), values_.begin() + count, 0.0);
}

void RowReduction::add_partials(std::span<const Vector> partials, double scale,
                                Vector& total) const {
  constexpr Index kStrip = 4096;
  const Index strips = (total.size() + kStrip - 1) / kStrip;
  parallel_for(strips, partials.empty() ? 1 : threads_, [&](Index strip, int /*thread*/) {
    const Index first = strip * kStrip;
    const Index size = std::min(kStrip, total.size() - first);
    for (const Vector& partial : partials) {
      simd::add_scaled(1, partial.data() + first, total.data() + first, size);
    }
    if (scale != 1) total.segment(first, size) *= scale;
  });
}

}  // namespace pfsolve
