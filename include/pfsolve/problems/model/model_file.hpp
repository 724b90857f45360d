#pragma once

#include <filesystem>

#include "pfsolve/problems/model/linear_model.hpp"

namespace pfsolve {

/// Writes the model as JSON whose numbers round-trip. On failure an older file stays whole.
void save_model(const LinearModel& model, const std::filesystem::path& path);

/// Throws DataError if the file is damaged, or of a newer format.
LinearModel load_model(const std::filesystem::path& path);

}  // namespace pfsolve
