#include "problems/fit/search/folds.hpp"

#include <algorithm>
#include <numeric>

#include "solver/support/mix.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

/// The folds of a run of rows, in random order.
std::vector<Index> deal(Index run, Index size, std::uint64_t seed) {
  std::uint64_t state = next_mixed(seed) ^ static_cast<std::uint64_t>(run);
  state = next_mixed(state);
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (Index k = size - 1; k > 0; --k) std::swap(order[k], order[next_mixed(state) % (k + 1)]);
  return order;
}

}  // namespace

// The rows are lined up class by class, and each run of `count` in a class goes to all the folds.
std::vector<Fold> make_folds(const Dataset& data, const std::vector<double>& classes, Index count,
                             std::uint64_t seed) {
  const auto stratum = [&](Index i) -> Index {
    return classes.empty()
               ? 0
               : std::lower_bound(classes.begin(), classes.end(), data.labels[i]) - classes.begin();
  };
  Vector sizes = Vector::Zero(std::max<Index>(std::ssize(classes), 1));
  for (Index i = 0; i < data.rows(); ++i) {
    if (data.weight(i) > 0) sizes[stratum(i)] += 1;
  }
  Vector seen = data.team.sums_before(sizes);
  data.team.add_up(sizes);
  sizes = (sizes.array() > 1).select(sizes, 0);
  count = std::min(count, static_cast<Index>(sizes.sum()));
  std::vector<Index> starts{0};
  for (const double size : sizes) starts.push_back(starts.back() + static_cast<Index>(size));

  std::vector<Fold> folds(count);
  std::vector<std::vector<Index>> orders(sizes.size());
  for (Index i = 0; i < data.rows(); ++i) {
    if (data.weight(i) == 0 || sizes[stratum(i)] == 0) continue;
    const Index c = stratum(i);
    const auto place = static_cast<Index>(seen[c]++);
    const Index run = starts[c] + place / count * count;
    if (place % count == 0 || orders[c].empty())
      orders[c] = deal(run, std::min(count, starts[c + 1] - run), seed);
    folds[(run + orders[c][place % count]) % count].test.push_back(i);
  }
  return folds;
}

Vector training_weights(const Dataset& data, const Fold& fold) {
  for (const auto* rows : {&fold.test, &fold.train}) {
    for (const Index i : *rows)
      require(i >= 0 && i < data.rows(), "a fold holds row {}, outside 0 to {}", i,
              data.rows() - 1);
  }
  Vector weights = Vector::Constant(data.rows(), fold.train.empty() ? 1 : 0);
  for (const Index i : fold.test) weights[i] = 0;
  for (const Index i : fold.train) weights[i] += 1;
  if (data.weights.size() > 0) weights.array() *= data.weights.array();
  return weights;
}

}  // namespace pfsolve
