// Times fits or paths on data that is already in memory; problems.py runs it.
// Usage: pfsolve-fit-timer FILE OUT JSON, where JSON holds the fields that are read below. OUT gets
// the last model, or without a radius the last path.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "pfsolve/pfsolve.hpp"
#include "problems/fit/result_json.hpp"
#include "solver/support/stopwatch.hpp"

namespace {

using namespace pfsolve;

template <class Work>
double best_seconds(const Json& job, const Work& work) {
  double best = std::numeric_limits<double>::infinity();
  const Stopwatch all;
  for (int k = 0; k < job.at("repeats") && (k == 0 || all.seconds() < job.at("seconds")); ++k) {
    const Stopwatch one;
    work();
    best = std::min(best, one.seconds());
  }
  return best;
}

void time_fits(const char* path, const char* out, const Json& job) {
  const Dataset data = read_libsvm(path);
  Problem problem;
  job.at("loss").get_to(problem.loss.name);
  job.at("set").get_to(problem.set.name);
  get(job, "radius", problem.set.radius);
  if (problem.set.name == "lp") problem.set.p = job.at("p").get<double>();
  problem.intercept = job.at("intercept");
  Options options;
  const std::string solver = job.value("solver", "auto");
  if (solver != "auto") options.solver = solver == "online" ? Solver::online : Solver::corrective;
  options.tolerance = job.at("tol");
  options.threads = job.at("threads");
  options.max_epochs = job.value("epochs", options.max_epochs);

  if (problem.set.radius) {
    Fit result;
    fmt::print("{}\n", best_seconds(job, [&] { result = fit(data, problem, options); }));
    return save_model(result.model, out);
  }
  FitOptions how;
  get(job, "radii", how.search.radii);
  Curve curve;
  fmt::print("{}\n", best_seconds(job, [&] { curve = fit_path(data, problem, options, how); }));
  write_atomically(out, curve_json(curve).dump());
}

}  // namespace

int main(int count, char** words) try {
  if (count != 4) throw std::invalid_argument("usage: pfsolve-fit-timer FILE OUT JSON");
  time_fits(words[1], words[2], Json::parse(words[3]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
