#pragma once

#include <string>

#include "pfsolve/problems/model/fit.hpp"

/// What a person or a script is told about a fit.
namespace pfsolve::cli {

/// Prints a table to standard error, with rows ever rarer so that a long solve stays readable.
class ProgressTable {
 public:
  void show(const Progress& progress);
  /// Prints the last row, if `show` held it back.
  void finish(const Progress& progress);

 private:
  void print(const Progress& progress);

  int rows_ = 0;
  Progress last_;
};

struct Timings {
  double load_seconds = 0;
  double solve_seconds = 0;
};

std::string describe_data(const Dataset& data);
std::string describe_problem(const Problem& problem);
std::string summary_text(const Fit& fit, const Options& options, const Timings& timings);
std::string summary_json(const Fit& fit, const Dataset& data, const Timings& timings);
/// Why the fit did not converge, and what to do about it.
std::string shortfall(const Fit& fit, const Dataset& data, const Options& options);

}  // namespace pfsolve::cli
