// Times reading a file and a full logistic loss-and-gradient pass; gradient.py runs it.
// Usage: pfsolve-timer FILE THREADS
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <limits>

#include "pfsolve/pfsolve.hpp"
#include "solver/passes/passes.hpp"
#include "solver/support/simd.hpp"
#include "solver/support/stopwatch.hpp"

namespace {

template <class Work>
double best_seconds(int repeats, const Work& work) {
  double best = std::numeric_limits<double>::infinity();
  for (int k = 0; k < repeats; ++k) {
    const pfsolve::Stopwatch watch;
    work();
    best = std::min(best, watch.seconds());
  }
  return best;
}

void measure(const char* path, int threads) {
  using namespace pfsolve;
  Dataset data;
  const double read = best_seconds(3, [&] { data = read_libsvm(path, {.threads = threads}); });
  const LinearErm risk(data, LogisticLoss{}, {.intercept = false});
  Passes passes(risk, threads);
  const Index size = risk.dimension();
  const Vector point = Vector::LinSpaced(size, 0, static_cast<double>(size - 1)).array().cos() / 10;
  Vector gradient;
  double value = 0;
  const double pass =
      best_seconds(100, [&] { value = passes.mean_gradient(point, passes.all(), gradient); });
  fmt::print(R"({{"read": {}, "pass": {}, "value": {}, "gradient_norm": {}, "simd": "{}"}})", read,
             pass, value, gradient.norm(), simd::target());
}

}  // namespace

int main(int count, char** words) try {
  if (count != 3) throw std::invalid_argument("usage: pfsolve-timer FILE THREADS");
  measure(words[1], std::stoi(words[2]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
