#include "problems/fit/class_weights.hpp"

#include <algorithm>
#include <map>

#include "solver/support/require.hpp"

namespace pfsolve {

ClassWeights resolve(const ClassWeights& weights, const Dataset& data,
                     const std::vector<double>& classes) {
  for (const auto& [label, factor] : weights.factors) {
    require(std::binary_search(classes.begin(), classes.end(), label),
            "a class weight is given for {}, which is no label of the data", label);
  }
  if (!weights.balanced) return weights;
  Vector totals = Vector::Zero(std::ssize(classes));
  for (Index i = 0; i < data.rows(); ++i) {
    totals[std::lower_bound(classes.begin(), classes.end() - 1, data.labels[i]) -
           classes.begin()] += data.weight(i);
  }
  data.team.add_up(totals);
  ClassWeights listed;
  for (Index k = 0; k < totals.size(); ++k)
    listed.factors.emplace_back(classes[k], totals[k] > 0 ? totals.mean() / totals[k] : 1);
  return listed;
}

Dataset with_class_weights(Dataset data, const ClassWeights& weights) {
  if (weights.factors.empty()) return data;
  const std::map<double, double> factors(weights.factors.begin(), weights.factors.end());
  if (data.weights.size() == 0) data.weights.setOnes(data.rows());
  for (Index i = 0; i < data.rows(); ++i) {
    if (const auto found = factors.find(data.labels[i]); found != factors.end())
      data.weights[i] *= found->second;
  }
  return data;
}

}  // namespace pfsolve
