// A non-smooth stochastic problem over a set that only a combinatorial oracle describes.
//
// Each day brings a random demand on each link of a network, and the cost is Σ |use − demand|.
// Which random spanning tree serves best? The mixtures of trees form a polytope with exponentially
// many faces, but minimising a linear function over it is Kruskal's algorithm.
#include <algorithm>
#include <iostream>
#include <numeric>
#include <pfsolve/pfsolve.hpp>

using pfsolve::Index;
using pfsolve::Vector;

namespace {

constexpr Index kNodes = 6;

Vector cheapest_tree(const std::vector<pfsolve::Edge>& links, const Vector& costs) {
  std::vector<Index> order(links.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return costs[a] < costs[b]; });
  std::vector<Index> part(kNodes);
  std::iota(part.begin(), part.end(), 0);
  Vector tree = Vector::Zero(costs.size());
  for (const Index link : order) {
    const Index joined = part[links[link].from];
    const Index other = part[links[link].to];
    if (joined == other) continue;
    std::replace(part.begin(), part.end(), joined, other);
    tree[link] = 1;
  }
  return tree;
}

}  // namespace

int main() try {
  std::vector<pfsolve::Edge> links;
  for (Index from = 0; from < kNodes; ++from) {
    for (Index to = 0; to < from; ++to) links.push_back({from, to});
  }
  const Index size = std::ssize(links);
  const pfsolve::OracleSet trees(size,
                                 [&](const Vector& costs) { return cheapest_tree(links, costs); });

  // The median demand is a mixture of two trees, so it is also the answer.
  const Vector ramp = Vector::LinSpaced(size, 0, 1);
  const Vector median = 0.7 * cheapest_tree(links, ramp) + 0.3 * cheapest_tree(links, -ramp);
  const pfsolve::StreamObjective cost(size, [&](const Vector& use, pfsolve::Random& random) {
    std::normal_distribution<double> noise(0, 0.2);
    Vector subgradient(size);
    for (Index e = 0; e < size; ++e) subgradient[e] = use[e] > median[e] + noise(random) ? 1 : -1;
    return subgradient;
  });

  const auto summary = pfsolve::solve(cost, trees, {.max_epochs = 500});
  const double error = (summary.point - median).cwiseAbs().maxCoeff();
  std::cout << "use of each link: " << summary.point.transpose() << "\nlargest error " << error
            << " after " << summary.oracle_calls << " oracle calls\n";
  return error < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
