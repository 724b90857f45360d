#pragma once

#include "pfsolve/problems/completion/completion.hpp"

namespace pfsolve {

/// A bias is a mean error, shrunk as if its id also had this many entries without any.
constexpr double kPriorEntries = 5;

/// Sets the model's ids, mean and biases, and returns what they leave of the ratings.
Vector fit_biases(const Ratings& ratings, CompletionModel& model);

}  // namespace pfsolve
