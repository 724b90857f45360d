#pragma once

#include "tests/support/fixtures.hpp"

/// The weighted mean loss, from the formulas of the manual and in long doubles. `weights` has a row
/// for each feature, and `intercept` may be empty.
double plain_risk(std::string_view loss, const Dataset& data, const Vector& weights,
                  const Vector& intercept);
