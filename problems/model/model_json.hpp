#pragma once

#include "pfsolve/problems/completion/completion.hpp"
#include "pfsolve/problems/model/fit.hpp"
#include "pfsolve/problems/model/metrics.hpp"
#include "problems/model/json_file.hpp"

/// The JSON forms of problems, models and results, for files and for the front ends.
namespace pfsolve {

Json problem_json(const Problem& problem);
Problem read_problem(const Json& json);

Json model_json(const LinearModel& model);
LinearModel read_model(const Json& json);

using TextSink = std::function<void(std::string_view)>;
void write_model(const CompletionModel& model, const TextSink& write);
CompletionModel read_completion_model(const Json& json);

Json summary_json(const Summary& summary);
Json fit_json(const Fit& fit);
Json fit_json(const CompletionFit& fit);
Json curve_json(const Curve& curve);
/// Without what follows from the points' scores.
Curve read_curve(const Json& json);
Json measurements_json(const std::vector<Measurement>& measurements);

}  // namespace pfsolve
