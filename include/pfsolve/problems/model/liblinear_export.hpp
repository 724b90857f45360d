#pragma once

#include <filesystem>

#include "pfsolve/problems/model/linear_model.hpp"

namespace pfsolve {

/// Throws DataError if LIBLINEAR could not give this model's predictions. It needs no outputs, so
/// it can be asked before a fit.
void check_liblinear_export(const LinearModel& model);

/// Writes the model in LIBLINEAR's text format, for its `predict` program.
void export_liblinear(const LinearModel& model, const std::filesystem::path& path);

}  // namespace pfsolve
