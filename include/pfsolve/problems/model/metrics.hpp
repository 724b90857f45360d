#pragma once

#include <span>
#include <string_view>

#include "pfsolve/problems/model/linear_model.hpp"

namespace pfsolve {

/// A model's scores on some rows, with their labels and weights.
struct Scored;

struct MetricEntry {
  std::string_view name;
  std::string_view description;
  bool higher_is_better;
  bool (*suits)(const LinearModel& model);
  double (*measure)(const Scored& scored);
  /// It sees only the order of the scores, so a model that is too small to predict anything ties.
  bool ignores_scale = false;
};

std::span<const MetricEntry> metric_table();

/// The named metric; throws std::invalid_argument if it does not suit the model.
const MetricEntry& metric_for(const LinearModel& model, std::string_view name);

/// The metric on these rows of the data, under the data's weights. NaN where it is not defined, as
/// AUC is not for one class.
double measure(const LinearModel& model, const Dataset& data, Rows rows, std::string_view metric);

struct Measurement {
  std::string_view metric;
  double value;
};

/// Every metric that suits the model and is defined, on all rows.
std::vector<Measurement> measure_all(const LinearModel& model, const Dataset& data);

}  // namespace pfsolve
