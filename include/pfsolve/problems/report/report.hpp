#pragma once

#include <string>
#include <vector>

#include "pfsolve/problems/model/fit.hpp"

namespace pfsolve {

/// A line of a summary: a name, and its text.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// The parts of a report. Those left empty are left out.
struct Report {
  std::string title{};
  Facts problem{};
  const Fit* fit = nullptr;
  /// The solve's options, for its target.
  Options options{};
  std::vector<Progress> trace{};
  const Curve* curve = nullptr;
  Facts validation{};
};

/// One page that needs no other file and runs no script. All text in it stays text.
std::string html_report(const Report& report);

}  // namespace pfsolve
