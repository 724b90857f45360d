#pragma once

#include "pfsolve/problems/data/dataset.hpp"
#include "pfsolve/problems/model/problem.hpp"

namespace pfsolve {

/// The class weights as a list of factors, for data with these classes.
ClassWeights resolve(const ClassWeights& weights, const Dataset& data,
                     const std::vector<double>& classes);

/// The data, with each row's weight multiplied by its class's listed factor.
Dataset with_class_weights(Dataset data, const ClassWeights& weights);

}  // namespace pfsolve
