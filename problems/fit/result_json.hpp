#pragma once

#include "pfsolve/problems/model/fit.hpp"
#include "pfsolve/problems/model/metrics.hpp"
#include "problems/model/model_json.hpp"

/// The JSON forms of results, for checkpoints and for the front ends.
namespace pfsolve {

Json summary_json(const Summary& summary);
Json fit_json(const Fit& fit);
Json curve_json(const Curve& curve);
/// Without what follows from the points' scores.
Curve read_curve(const Json& json);
Json measurements_json(const std::vector<Measurement>& measurements);

}  // namespace pfsolve
