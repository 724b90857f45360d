#pragma once

#include "pfsolve/problems/completion/completion.hpp"
#include "problems/fit/result_json.hpp"

/// The JSON forms of a completion's model and result.
namespace pfsolve {

using TextSink = std::function<void(std::string_view)>;
void write_model(const CompletionModel& model, const TextSink& write);
CompletionModel read_completion_model(const Json& json);

Json fit_json(const CompletionFit& fit);

}  // namespace pfsolve
