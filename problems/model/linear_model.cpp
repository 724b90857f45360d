#include "pfsolve/problems/model/linear_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pfsolve/problems/data/data_error.hpp"

namespace pfsolve {
namespace {

/// For data far wider than it has entries, where dense weights would not fit.
void add_scores_by_search(const LinearModel& model, const RowMatrix& features, Vector& scores) {
  for (Index k = 0; k < model.outputs(); ++k) {
    const Coefficients& coef = model.coef[k];
    features.for_each_entry(Rows::range(0, features.rows()), [&](Index i, Index j, double value) {
      const auto place = std::lower_bound(coef.index.begin(), coef.index.end(), j);
      if (place == coef.index.end() || *place != j) return;
      scores[i * model.outputs() + k] += value * coef.value[place - coef.index.begin()];
    });
  }
}

}  // namespace

Index LinearModel::nonzeros() const {
  Index count = 0;
  for (const Coefficients& output : coef) count += std::ssize(output.index);
  return count;
}

Vector decision_scores(const LinearModel& model, const RowMatrix& features) {
  const Index outputs = model.outputs();
  Vector scores = Vector::Zero(features.rows() * outputs);
  if (features.columns() > 8 * features.entries()) {
    add_scores_by_search(model, features, scores);
  } else {
    Vector weights = Vector::Zero(features.columns() * outputs);
    for (Index k = 0; k < outputs; ++k) {
      const Coefficients& coef = model.coef[k];
      for (std::size_t e = 0; e < coef.index.size() && coef.index[e] < features.columns(); ++e) {
        weights[coef.index[e] * outputs + k] = coef.value[e];
      }
    }
    features.multiply(Rows::range(0, features.rows()), weights.data(), outputs, scores.data());
  }
  for (Index e = 0; e < scores.size(); ++e) {
    scores[e] += model.intercept[e % outputs];
    if (!std::isfinite(scores[e])) {
      throw DataError(
          fmt::format("row {}: the score overflows; rescale the data", e / outputs + 1));
    }
  }
  return scores;
}

Vector predict(const LinearModel& model, const RowMatrix& features) {
  Vector scores = decision_scores(model, features);
  if (model.classes.empty()) return scores;
  Vector labels(features.rows());
  for (Index i = 0; i < labels.size(); ++i) {
    Index best = scores[i] > 0 ? 1 : 0;
    if (model.outputs() > 1) scores.segment(i * model.outputs(), model.outputs()).maxCoeff(&best);
    labels[i] = model.classes[best];
  }
  return labels;
}

}  // namespace pfsolve
