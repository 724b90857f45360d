#include "pfsolve/solver/objective.hpp"

#include <utility>

#include "solver/support/require.hpp"

namespace pfsolve {

Objective::Objective(Index dimension, Index free_dimension)
    : dimension_(dimension), free_dimension_(free_dimension) {
  require(dimension > 0, "an objective's dimension must be positive, not {}", dimension);
  require(free_dimension >= 0, "free_dimension must not be negative, not {}", free_dimension);
}

StreamObjective::StreamObjective(Index dimension, Sampler sampler, Index free_dimension)
    : Objective(dimension, free_dimension), sampler_(std::move(sampler)) {
  require(static_cast<bool>(sampler_), "the objective's sampler is an empty function");
}

void StreamObjective::sample_gradient(const Vector& point, Index batch, Random& random,
                                      Vector& gradient) const {
  for (Index k = 0; k < batch; ++k) {
    const Vector sample = sampler_(point, random);
    require_size("the sampled gradient", sample.size(), point_size());
    gradient += sample / static_cast<double>(batch);
  }
}

FiniteSum::FiniteSum(Index terms, Index dimension, Index free_dimension, Team team)
    : Objective(dimension, free_dimension),
      team_(std::move(team)),
      terms_(terms),
      all_terms_(team_.count(terms)) {
  require(terms >= 0 && all_terms_ > 0, "a finite sum needs at least one term, not {}", terms);
}

void FiniteSum::sample_gradient(const Vector& point, Index batch, Random& random,
                                Vector& gradient) const {
  std::uniform_int_distribution<Index> pick(0, terms_ - 1);
  for (Index k = 0; k < batch; ++k) add_gradients(point, Rows::range(pick(random), 1), gradient);
  gradient /= static_cast<double>(batch);
}

}  // namespace pfsolve
