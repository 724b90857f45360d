#pragma once

#include "tests/support/fixtures.hpp"

enum class Stream { noise, biased, alternating, drifting, adaptive, late_signal };

inline constexpr std::array kStreams{Stream::noise,    Stream::biased,   Stream::alternating,
                                     Stream::drifting, Stream::adaptive, Stream::late_signal};

/// Round t's gradient, of norm at most 1, against a learner that plays `point`.
inline Vector next_gradient(Stream stream, Index t, const Vector& point, Random& random) {
  const Vector first = Vector::Unit(point.size(), 0);
  const Vector second = Vector::Unit(point.size(), 1);
  Vector noise = gaussian(point.size(), random).normalized();
  const double sign = t == 0 ? 0.5 : t % 2 == 0 ? 1 : -1;
  const double angle = static_cast<double>(t) / 100;
  switch (stream) {
    case Stream::noise:
      return noise;
    case Stream::biased:
      return (noise + 0.3 * first).normalized();
    case Stream::alternating:  // the leader is wrong in every round
      return sign * first;
    case Stream::drifting:
      return std::cos(angle) * first + std::sin(angle) * second;
    case Stream::adaptive:
      return (point + 1e-3 * noise).normalized();
    case Stream::late_signal:
      return t < 500 ? Vector(sign * first) : Vector((noise + second).normalized());
  }
  return noise;
}

struct Played {
  double regret = 0;
  double squares = 0;  // Σ‖g‖²
};

/// Plays the stream, calling watch(point, gradient) in each round.
template <class Watch>
Played play(OnlineLearner& learner, const FeasibleSet& set, Stream stream, Index rounds,
            const Watch& watch) {
  Random random(1);
  Played played;
  Vector sum = Vector::Zero(set.dimension());
  for (Index t = 0; t < rounds; ++t) {
    const Vector gradient = next_gradient(stream, t, learner.point(), random);
    watch(learner.point(), gradient);
    played.regret += gradient.dot(learner.point());
    played.squares += gradient.squaredNorm();
    sum += gradient;
    learner.update(gradient);
  }
  played.regret -= sum.dot(set.minimize(sum));
  return played;
}

inline Played play(OnlineLearner& learner, const FeasibleSet& set, Stream stream, Index rounds) {
  return play(learner, set, stream, rounds, [](const Vector&, const Vector&) {});
}

/// Theorem 6 of Mhammedi and Koolen (2020): FreeGrad's regret against u, for gradients up to L.
inline double free_grad_bound(double u, double squares, double bound) {
  const double v = squares / (bound * bound) + 1;
  u = std::abs(u);
  return bound * (1 + 2 * u * std::sqrt(v * std::log1p(2 * u * v)) +
                  4 * u * std::log(std::max(4 * u * std::sqrt(v), 1.0)));
}
