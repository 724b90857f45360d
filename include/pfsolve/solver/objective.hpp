#pragma once

#include <functional>

#include "pfsolve/solver/team.hpp"
#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// A convex function F, known through stochastic gradients. A point holds dimension() entries
/// that the set constrains, then free_dimension() entries that nothing constrains.
class Objective {
 public:
  explicit Objective(Index dimension, Index free_dimension = 0);
  virtual ~Objective() = default;

  Index dimension() const { return dimension_; }
  Index free_dimension() const { return free_dimension_; }
  Index point_size() const { return dimension_ + free_dimension_; }

  /// Adds to `gradient`, which arrives as zeros, the mean of `batch` unbiased (sub)gradient
  /// samples.
  virtual void sample_gradient(const Vector& point, Index batch, Random& random,
                               Vector& gradient) const = 0;

 private:
  Index dimension_;
  Index free_dimension_;
};

/// An objective given by a function that draws one (sub)gradient from a stream without end.
class StreamObjective final : public Objective {
 public:
  using Sampler = std::function<Vector(const Vector& point, Random& random)>;

  StreamObjective(Index dimension, Sampler sampler, Index free_dimension = 0);

  void sample_gradient(const Vector& point, Index batch, Random& random,
                       Vector& gradient) const override;

 private:
  Sampler sampler_;
};

/// F = (1/n)·Σ fᵢ. Its exact gradient unlocks variance reduction and a certificate.
/// A deterministic objective is a sum of one term.
class FiniteSum : public Objective {
 public:
  /// With a team, `terms` counts those that this process holds, and may be 0.
  FiniteSum(Index terms, Index dimension, Index free_dimension = 0, Team team = {});

  Index terms() const { return terms_; }
  /// n: the terms of the whole team.
  Index all_terms() const { return all_terms_; }
  const Team& team() const { return team_; }

  /// Adds Σ ∇fᵢ(point) over the rows to `gradient`, and returns Σ fᵢ(point).
  virtual double add_gradients(const Vector& point, Rows rows, Vector& gradient) const = 0;

  /// True lets OpenMP call add_gradients from several threads, each with its own `gradient`.
  virtual bool thread_safe() const { return false; }

  /// About how many numbers a term reads. It sets the default batch and how work is shared out.
  virtual double work_per_term() const { return static_cast<double>(point_size()); }

  void sample_gradient(const Vector& point, Index batch, Random& random,
                       Vector& gradient) const override;

 private:
  Team team_;
  Index terms_;
  Index all_terms_;
};

}  // namespace pfsolve
