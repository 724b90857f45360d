#pragma once

#include "pfsolve/problems/erm/linear_erm.hpp"

namespace pfsolve {

/// A LinearErm for a caller that has already found the rows' classes. For regression there are
/// none.
LinearErm risk_with_classes(const Dataset& data, const std::shared_ptr<const Loss>& loss,
                            const ErmOptions& options, std::vector<double> classes);

}  // namespace pfsolve
