#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pfsolve/problems/losses/loss.hpp"
#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

struct LossSpec {
  /// A name in loss_table(). Empty: chosen from the labels.
  std::string name{};
  /// τ of the quantile loss. The default is 0.5.
  std::optional<double> quantile{};
};

/// A parameter that the set does not take is an error, never ignored. A list holds one number for
/// all features or one for each, which then applies to all of that feature's outputs.
struct SetSpec {
  /// A name in set_table().
  std::string name = "l2";
  /// The bound on the norm. The default is 1.
  std::optional<double> radius{};
  /// The exponent of the norm; for groups, within a group.
  std::optional<double> p{};
  /// The exponent across groups.
  std::optional<double> q{};
  /// The most non-zeros in a vertex of the k-sparse polytope.
  std::optional<Index> k{};
  std::vector<double> lower{};
  std::vector<double> upper{};
  /// +1 for w ≥ 0, −1 for w ≤ 0, and 0 for either.
  std::vector<double> signs{};
  /// What each |w| is multiplied by in the ℓ1 norm.
  std::vector<double> feature_weights{};
  /// The columns of each group, counted from 0. A feature in none is a group of its own.
  std::vector<std::vector<Index>> groups{};
};

/// A constrained linear model, by names: what the command line takes and a model file records.
struct Problem {
  LossSpec loss{};
  SetSpec set{};
  bool intercept = true;
};

/// The weights are a matrix of this shape, stored row after row.
struct Shape {
  Index features = 1;
  Index outputs = 1;

  Index size() const { return features * outputs; }
};

struct LossEntry {
  std::string_view name;
  std::string_view description;
  /// As in SetEntry.
  std::string_view parameters;
  std::shared_ptr<const Loss> (*make)(const LossSpec& spec);
};

struct SetEntry {
  std::string_view name;
  std::string_view description;
  /// The fields of SetSpec that it takes, with spaces between; a * marks one that it needs.
  std::string_view parameters;
  std::unique_ptr<FeasibleSet> (*make)(const SetSpec& spec, Shape shape);
};

std::span<const LossEntry> loss_table();
std::span<const SetEntry> set_table();

std::shared_ptr<const Loss> make_loss(const LossSpec& spec);
std::unique_ptr<FeasibleSet> make_set(const SetSpec& spec, Shape shape);

bool takes_radius(const SetSpec& spec);

/// Throws std::invalid_argument for whatever is wrong with the problem regardless of the data.
void validate(const Problem& problem);

}  // namespace pfsolve
