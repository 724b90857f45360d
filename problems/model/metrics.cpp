#include "pfsolve/problems/model/metrics.hpp"

#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

Vector errors(const Vector& labels, const Vector& predictions) {
  require_size("the vector of predictions", predictions.size(), labels.size());
  require(labels.size() > 0, "there are no labels to compare with");
  return predictions - labels;
}

}  // namespace

double accuracy(const Vector& labels, const Vector& predictions) {
  return (errors(labels, predictions).array() == 0).cast<double>().mean();
}

double root_mean_squared_error(const Vector& labels, const Vector& predictions) {
  return norm(errors(labels, predictions)) / std::sqrt(static_cast<double>(labels.size()));
}

double mean_absolute_error(const Vector& labels, const Vector& predictions) {
  return errors(labels, predictions).cwiseAbs().mean();
}

}  // namespace pfsolve
