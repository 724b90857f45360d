#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pfsolve/problems/data/dataset.hpp"
#include "pfsolve/problems/model/problem.hpp"

namespace pfsolve {

/// One output's non-zero weights, by ascending column of the data, counted from 0.
struct Coefficients {
  std::vector<Index> index;
  std::vector<double> value;

  bool operator==(const Coefficients&) const = default;
};

/// A fitted model: what a model file holds.
struct LinearModel {
  Problem problem{};
  Index features = 0;
  /// The number that the training file gave to column 0.
  int index_base = 1;
  /// The labels of the classes, ascending. Empty for regression. Two classes have one output.
  std::vector<double> classes{};
  std::vector<Coefficients> coef{};
  std::vector<double> intercept{};

  /// How the fit ended, as in Summary.
  std::string status{};
  std::optional<double> objective{};
  std::optional<double> gap{};

  Index outputs() const { return std::ssize(coef); }
  Index nonzeros() const;
};

/// ⟨x, w⟩ + b for each row and output, row after row. Features that the model lacks count as zero.
Vector decision_scores(const LinearModel& model, const RowMatrix& features);

/// Each row's class label, or its value for regression.
Vector predict(const LinearModel& model, const RowMatrix& features);

}  // namespace pfsolve
