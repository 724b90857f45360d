#pragma once

#include <filesystem>

#include "pfsolve/problems/model/linear_model.hpp"

namespace pfsolve {

/// Writes the model as JSON whose numbers round-trip. On failure an older file stays whole.
void save_model(const LinearModel& model, const std::filesystem::path& path);

/// Throws DataError if the file is damaged, of a newer format, or of another type.
LinearModel load_model(const std::filesystem::path& path);

/// Whether the file begins as a model of any type does. A pipe is not looked into.
bool is_model_file(const std::filesystem::path& path);

}  // namespace pfsolve
