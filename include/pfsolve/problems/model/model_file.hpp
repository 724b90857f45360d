#pragma once

#include <filesystem>
#include <variant>

#include "pfsolve/problems/completion/completion.hpp"
#include "pfsolve/problems/model/linear_model_file.hpp"

/// The files of every type of model.
namespace pfsolve {

/// As for a linear model.
void save_model(const CompletionModel& model, const std::filesystem::path& path);

using AnyModel = std::variant<LinearModel, CompletionModel>;
/// Throws DataError if the file is damaged or of a newer format.
AnyModel load_any_model(const std::filesystem::path& path);

}  // namespace pfsolve
