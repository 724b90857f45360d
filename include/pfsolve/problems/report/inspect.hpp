#pragma once

#include "pfsolve/problems/model/model_file.hpp"
#include "pfsolve/problems/report/report.hpp"

namespace pfsolve {

/// What a data set or a model holds: for people, and as one JSON object.
struct Inspection {
  Facts facts;
  std::string json;
};

Inspection inspect(const Dataset& data);
/// With up to `top` of its largest weights or singular values.
Inspection inspect(const LinearModel& model, std::size_t top);
Inspection inspect(const CompletionModel& model, std::size_t top);

}  // namespace pfsolve
