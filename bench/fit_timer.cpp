// Times fits on data that is already in memory, and saves the last model; problems.py runs it.
// Usage: pfsolve-fit-timer FILE MODEL JSON, where JSON holds the fields that are read below.
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "pfsolve/pfsolve.hpp"
#include "problems/model/json.hpp"
#include "solver/support/stopwatch.hpp"

namespace {

void time_fits(const char* path, const char* model_path, const pfsolve::Json& job) {
  using namespace pfsolve;
  const Dataset data = read_libsvm(path);
  Problem problem;
  job.at("loss").get_to(problem.loss.name);
  job.at("set").get_to(problem.set.name);
  problem.set.radius = job.at("radius").get<double>();
  if (problem.set.name == "lp") problem.set.p = job.at("p").get<double>();
  problem.intercept = job.at("intercept");
  Options options;
  const std::string solver = job.value("solver", "auto");
  if (solver != "auto") options.solver = solver == "online" ? Solver::online : Solver::corrective;
  options.tolerance = job.at("tol");
  options.max_epochs = job.value("epochs", options.max_epochs);

  Fit result;
  double best = std::numeric_limits<double>::infinity();
  const Stopwatch all;
  for (int k = 0; k < job.at("repeats") && (k < 2 || all.seconds() < job.at("seconds")); ++k) {
    const Stopwatch one;
    result = fit(data, problem, options);
    best = std::min(best, one.seconds());
  }
  save_model(result.model, model_path);
  fmt::print("{}\n", best);
}

}  // namespace

int main(int count, char** words) try {
  if (count != 4) throw std::invalid_argument("usage: pfsolve-fit-timer FILE MODEL JSON");
  time_fits(words[1], words[2], pfsolve::Json::parse(words[3]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
