#pragma once

#include "pfsolve/problems/model/linear_model.hpp"
#include "problems/catalogue/problem_json.hpp"

namespace pfsolve {

/// A linear model as its file, a checkpoint and a pickle hold it.
Json model_json(const LinearModel& model);
LinearModel read_model(const Json& json);

}  // namespace pfsolve
