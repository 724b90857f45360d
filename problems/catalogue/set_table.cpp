#include <algorithm>
#include <array>

#include "pfsolve/problems/model/problem.hpp"
#include "problems/catalogue/parameters.hpp"
#include "solver/support/names.hpp"

namespace pfsolve {
namespace {

using MadeSet = std::unique_ptr<FeasibleSet>;

/// A list of one number, or of one per feature, as one number per weight.
Vector per_weight(std::string_view what, const std::vector<double>& list, Shape shape) {
  if (list.empty()) return {};
  require(list.size() == 1 || std::ssize(list) == shape.features,
          "'{}' has {} numbers; give one, or one for each of the {} features", what, list.size(),
          shape.features);
  Vector values(shape.size());
  for (Index e = 0; e < values.size(); ++e)
    values[e] = list[list.size() == 1 ? 0 : e / shape.outputs];
  return values;
}

double radius_of(const SetSpec& spec) { return spec.radius.value_or(1); }
Vector signs_of(const SetSpec& spec, Shape shape) { return per_weight("signs", spec.signs, shape); }

MadeSet make_l1(const SetSpec& spec, Shape shape) {
  const Vector weights = per_weight("feature_weights", spec.feature_weights, shape);
  return std::make_unique<L1Ball>(shape.size(),
                                  L1BallOptions{radius_of(spec), weights, signs_of(spec, shape)});
}

MadeSet make_lp(const SetSpec& spec, Shape shape) {
  if (spec.p == 1) return make_l1(spec, shape);
  return std::make_unique<LpBall>(
      shape.size(), LpBallOptions{spec.p.value_or(2), radius_of(spec), signs_of(spec, shape)});
}

MadeSet make_linf(const SetSpec& spec, Shape shape) {
  return std::make_unique<LinfBall>(shape.size(),
                                    LinfBallOptions{radius_of(spec), signs_of(spec, shape)});
}

MadeSet make_simplex(const SetSpec& spec, Shape shape) {
  return std::make_unique<Simplex>(shape.size(), SimplexOptions{radius_of(spec)});
}

MadeSet make_subsimplex(const SetSpec& spec, Shape shape) {
  return make_l1({.radius = spec.radius, .signs = {1}}, shape);
}

MadeSet make_box(const SetSpec& spec, Shape shape) {
  return std::make_unique<Box>(per_weight("lower", spec.lower, shape),
                               per_weight("upper", spec.upper, shape));
}

MadeSet make_monotone(const SetSpec& spec, Shape shape) {
  require(spec.lower.size() == 1 && spec.upper.size() == 1,
          "the set 'monotone' takes one number each for 'lower' and 'upper'");
  return std::make_unique<MonotoneSet>(
      shape.size(), MonotoneOptions{spec.lower[0], spec.upper[0], shape.outputs});
}

MadeSet make_k_sparse(const SetSpec& spec, Shape shape) {
  return std::make_unique<KSparsePolytope>(
      shape.size(), KSparseOptions{spec.k.value_or(1), radius_of(spec), signs_of(spec, shape)});
}

MadeSet make_group(const SetSpec& spec, Shape shape) {
  Groups groups = spec.groups;
  std::vector<bool> placed(shape.features);
  for (const auto& group : groups) {
    for (const Index j : group) {
      require(j >= 0 && j < shape.features, "a group holds column {}, outside 0 to {}", j,
              shape.features - 1);
      placed[j] = true;
    }
  }
  for (Index j = 0; j < shape.features; ++j) {
    if (!placed[j]) groups.push_back({j});
  }
  // A feature brings its weights for all outputs.
  for (auto& group : groups) {
    for (const Index j : std::exchange(group, {})) {
      for (Index k = 0; k < shape.outputs; ++k) group.push_back(j * shape.outputs + k);
    }
  }
  return std::make_unique<GroupBall>(
      shape.size(), GroupBallOptions{std::move(groups), radius_of(spec), spec.p.value_or(2),
                                     spec.q.value_or(1), signs_of(spec, shape)});
}

MadeSet make_nuclear(const SetSpec& spec, Shape shape) {
  return std::make_unique<NuclearBall>(shape.features, shape.outputs, radius_of(spec));
}

MadeSet make_schatten(const SetSpec& spec, Shape shape) {
  return std::make_unique<SchattenBall>(shape.features, shape.outputs,
                                        SchattenBallOptions{spec.p.value_or(2), radius_of(spec)});
}

}  // namespace

std::span<const SetEntry> set_table() {
  static constexpr auto kTable = std::to_array<SetEntry>({
      {"l1", "sum of |w| <= R", "radius feature_weights signs", make_l1},
      {"l2", "Euclidean norm <= R", "radius signs", make_lp},
      {"lp", "p-norm <= R, for p >= 1", "radius p* signs", make_lp},
      {"linf", "largest |w| <= R", "radius signs", make_linf},
      {"simplex",
       "w >= 0 and sum of w = R",
       "radius",
       make_simplex,
       {.is_norm_ball = false, .relaxation = "subsimplex"}},
      {"subsimplex", "w >= 0 and sum of w <= R", "radius", make_subsimplex},
      {"box", "lower <= w <= upper", "lower* upper*", make_box},
      {"monotone",
       "lower <= w1 <= ... <= wd <= upper",
       "lower* upper*",
       make_monotone,
       {.orders_features = true}},
      {"k-sparse", "largest |w| <= R and sum of |w| <= k R", "radius k* signs", make_k_sparse},
      {"group", "q-norm (default 1) of the groups' p-norms (default 2) <= R",
       "radius groups p q signs", make_group},
      {"nuclear", "sum of singular values <= R", "radius", make_nuclear},
      {"schatten", "p-norm of the singular values <= R", "radius p*", make_schatten},
  });
  return kTable;
}

std::span<const Parameter<SetSpec>> parameter_table(const SetSpec& /*kind*/) {
  constexpr std::string_view kBounded = "; every set must be bounded";
  static constexpr auto kTable = std::to_array<Parameter<SetSpec>>({
      {"radius", &SetSpec::radius, "R", "the set's radius (default: chosen by cross-validation)"},
      {"p", &SetSpec::p, "P", "the norm's exponent"},
      {"q", &SetSpec::q, "Q", "the exponent across groups (default: 1)"},
      {"k", &SetSpec::k, "K", "the most non-zeros in a vertex"},
      {"lower", &SetSpec::lower, "LIST", "one number, a comma list or @file", kBounded},
      {"upper", &SetSpec::upper, "LIST", "likewise", kBounded},
      {"signs", &SetSpec::signs, "LIST", "1 for w >= 0, -1 for w <= 0, 0 for either"},
      {"feature_weights", &SetSpec::feature_weights, "LIST", "what each |w| is multiplied by"},
      {"groups", &SetSpec::groups, "FILE", "one line of feature indices per group"},
  });
  return kTable;
}

const SetEntry& set_entry(const SetSpec& spec) { return find_named(set_table(), "set", spec.name); }

std::unique_ptr<FeasibleSet> make_set(const SetSpec& spec, Shape shape) {
  const SetEntry& entry = set_entry(spec);
  check_parameters("set", spec, entry.parameters);
  return entry.make(spec, shape);
}

bool takes_radius(const SetSpec& spec) {
  return takes_parameter(set_entry(spec).parameters, "radius");
}

}  // namespace pfsolve
