#include "problems/data/large_means.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace pfsolve {
namespace {

/// Enough that three quarters of them hardly ever agree by chance, in any of a thousand columns.
constexpr Index kSampledRows = 16;
/// Values agree within this share. A wider spread costs Newton's model under four digits.
constexpr double kNarrowSpread = 1.0 / 64;
/// A column that only repeats a value below this, as an indicator does, is not worth a copy.
constexpr double kModestConstant = 1024;

constexpr Index kRowEnd = std::numeric_limits<Index>::max();

/// The team's sample: the non-zeros of evenly spaced rows of weight, with kRowEnd after each.
std::vector<ColumnValue> sampled_entries(const RowMatrix& x, const Vector& weights,
                                         const Team& team) {
  const Index rows = weights.size() > 0 ? (weights.array() > 0).count() : x.rows();
  const Index count = std::min(rows, (kSampledRows + team.size() - 1) / team.size());
  std::vector<ColumnValue> entries;
  for (Index k = 0, row = -1, passed = 0; k < count; ++k) {
    const Index wanted = k * rows / count;
    if (weights.size() == 0) row = wanted;
    while (weights.size() > 0 && passed <= wanted) passed += weights[++row] > 0 ? 1 : 0;
    x.for_each_entry(Rows::range(row, 1), [&](Index, Index j, double value) {
      if (value != 0) entries.push_back({j, value});
    });
    entries.push_back({kRowEnd, 0});
  }
  return team.gather(std::move(entries));
}

}  // namespace

std::vector<ColumnValue> large_means(const RowMatrix& x, const Vector& weights, const Team& team) {
  const std::vector<ColumnValue> entries = sampled_entries(x, weights, team);
  std::vector<const ColumnValue*> starts;
  for (std::size_t e = 0; e < entries.size(); ++e) {
    if (e == 0 || entries[e - 1].column == kRowEnd) starts.push_back(&entries[e]);
  }
  // A quarter may be missing or wild, so one of the first rows has a typical value.
  const Index most_misses = std::ssize(starts) / 4;
  std::map<Index, double> found;
  for (Index row = 0; row <= most_misses && !starts.empty(); ++row) {
    std::vector<const ColumnValue*> cursors = starts;
    for (const ColumnValue* own = starts[row]; own->column != kRowEnd; ++own) {
      Index misses = 0;
      bool varies = false;
      for (const ColumnValue*& other : cursors) {
        while (other->column < own->column) ++other;
        const bool agrees =
            other->column == own->column &&
            std::abs(other->value - own->value) <= kNarrowSpread * std::abs(own->value);
        varies |= agrees && other->value != own->value;
        if (!agrees && ++misses > most_misses) break;
      }
      if (misses <= most_misses && (varies || std::abs(own->value) > kModestConstant))
        found.emplace(own->column, own->value);
    }
  }
  std::vector<ColumnValue> centres;
  centres.reserve(found.size());
  for (const auto& [column, value] : found) centres.push_back({column, value});
  return centres;
}

}  // namespace pfsolve
