#include "cli/fit_options.hpp"

#include <fmt/ranges.h>

#include "cli/messages.hpp"
#include "pfsolve/problems/data/constraints.hpp"
#include "pfsolve/problems/data/lists.hpp"
#include "pfsolve/problems/model/metrics.hpp"
#include "problems/catalogue/parameters.hpp"
#include "problems/io/tokens.hpp"
#include "solver/online/learner_names.hpp"
#include "solver/option_names.hpp"

namespace pfsolve::cli {
namespace {

template <class Table, class Value>
std::string choices(const Table& table, Value usual) {
  const auto is_usual = [&](const auto& choice) { return choice.value == usual; };
  return fmt::format("{} (default: {})", list_names(table),
                     std::find_if(table.begin(), table.end(), is_usual)->name);
}

template <class Table, class Value>
void choose(const Arguments& arguments, const char* name, const Table& table, Value& value) {
  if (const auto word = arguments.text(name)) value = find_named(table, name, *word).value;
}

std::string option_name(std::string_view parameter) {
  std::string name(parameter);
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

/// The help names the losses or sets that take a parameter, unless most do.
template <class Spec, class Table>
void add_parameters(const Spec& kind, const Table& entries, po::options_description& options) {
  for (const auto& parameter : parameter_table(kind)) {
    std::vector<std::string_view> takers;
    for (const auto& entry : entries) {
      if (takes_parameter(entry.parameters, parameter.name)) takers.push_back(entry.name);
    }
    const std::string help = 2 * takers.size() > entries.size()
                                 ? std::string(parameter.help)
                                 : fmt::format("{}: {}", fmt::join(takers, ", "), parameter.help);
    options.add_options()(option_name(parameter.name).c_str(),
                          value(std::string(parameter.value_name).c_str()), help.c_str());
  }
}

/// Groups wait for the data, whose numbering they use.
template <class Spec>
void read_parameters(const Arguments& arguments, Spec& spec) {
  for_each_parameter(spec, [&]<class Field>(const auto& parameter, Field& field) {
    const std::string name = option_name(parameter.name);
    if constexpr (std::is_same_v<Field, std::optional<double>>) {
      field = arguments.number(name.c_str());
    } else if constexpr (std::is_same_v<Field, std::optional<Index>>) {
      field = arguments.count(name.c_str(), 1, std::numeric_limits<Index>::max());
    } else if constexpr (std::is_same_v<Field, FeatureList>) {
      field = arguments.list(name.c_str(), parameter.may_be_infinite);
    }
  });
}

ClassWeights read_class_weights(const std::string& text) {
  ClassWeights weights{.balanced = text == "balanced"};
  if (weights.balanced) return weights;
  for (const std::string_view pair : split_at_commas(text)) {
    const std::size_t colon = pair.find(':');
    const auto label = parse_number(trimmed(pair.substr(0, colon)));
    const auto factor = parse_number(trimmed(pair.substr(colon + 1)));
    require(colon != std::string_view::npos && label && factor,
            "--class-weights {}: expected 'balanced', or label:weight pairs such as 1:5,-1:1",
            quote(pair));
    weights.factors.emplace_back(*label, *factor);
  }
  return weights;
}

}  // namespace

po::options_description problem_options() {
  po::options_description options("Problem", 100);
  auto add = options.add_options();
  add("loss", value("L"), "a loss from the list below (default: chosen from the labels)");
  add("set", value("S"), "a set from the list below (default: l2)");
  add_parameters(SetSpec(), set_table(), options);
  add("nonnegative", "the same as --signs 1");
  add("subject-to", po::value<Words>()->value_name("TEXT"),
      "a linear constraint, such as 'x1 + 2*x3 <= 4', 'x1 <= x2 <= x3' or 'sum(x1..x9) = 1'; "
      "repeat it, or "
      "give @file with one a line");
  add("penalty", value("L"), "in place of a radius, add L x the set's norm to the objective");
  add("ridge", value("L"), "add L x the sum of w^2 / 2 to the objective");
  add_parameters(LossSpec(), loss_table(), options);
  add("free", value("INDICES"),
      "features outside the set and the penalties, such as 1,4-9, or @file");
  add("standardize", "constrain each weight times its feature's standard deviation");
  add("class-weights", value("LIST"), "'balanced', or label:weight pairs such as 1:5,-1:1");
  add("no-intercept", "fit no intercept; otherwise there is one, never constrained");
  return options;
}

po::options_description search_options() {
  po::options_description options("Choosing a radius or a penalty", 100);
  auto add = options.add_options();
  add("grid", value("N"),
      "try N radii over a range found from the data (default: 30, or in train only a few near the "
      "best)");
  add("radii", value("LIST"), "try these radii instead");
  add("penalties", value("LIST"),
      "try these penalties in place of radii; 'auto' finds a grid of them from the data");
  add("folds", value("K"), "folds of cross-validation (default: 5)");
  add("metric", value("NAME"), "a metric from the list below (default: by the loss)");
  add("one-se",
      "take the least radius, or the largest penalty, within one standard error of the best");
  return options;
}

po::options_description reading_options() {
  po::options_description options("Reading", 100);
  auto add = options.add_options();
  add("index-base", value("0|1"), "the first feature's index (default: 1, unless a 0 occurs)");
  add("multilabel", "rows have lists of labels, as in '2,7' (default: if a row lists three)");
  return options;
}

po::options_description solver_options(bool methods) {
  const Options usual;
  po::options_description options("Solver", 100);
  const auto add = [&](const char* name, const char* word, const std::string& help) {
    options.add_options()(name, value(word), help.c_str());
  };

  add("tol", "T",
      "stop at gap <= T x the null model's objective (default: 1e-4 x the smaller of that and the "
      "gain over the start)");
  add("epochs", "N",
      fmt::format("stop after N passes over the data (default: {})", usual.max_epochs));
  add("time-limit", "SECONDS", "stop after this long (default: no limit)");
  add("threads", "N", "threads; every N gives the same result (default: all)");
  add("seed", "S", "seeds what is held out, and the solver's random choices (default: 0)");
  add("checkpoint", "FILE", "keep the run's state in this file");
  add("checkpoint-every", "S",
      fmt::format("seconds between checkpoints (default: {})", usual.checkpoint_seconds));
  options.add_options()("resume", "go on from the --checkpoint file, if it exists");
  if (!methods) return options;
  add("solver", "NAME", choices(kSolvers, usual.solver));
  add("learner", "NAME", fmt::format("a learner from the list below (default: {})", usual.learner));
  add("conversion", "NAME", choices(kConversions, usual.conversion));
  add("estimator", "NAME", choices(kEstimators, usual.estimator));
  add("batch", "B", "rows per mini-batch (default: from the data's shape)");
  return options;
}

std::string describe_choices() {
  std::vector<LearnerEntry> learners(learner_table().begin(), learner_table().end());
  std::ranges::copy(membership_learner_table(), std::back_inserter(learners));
  learners.insert(learners.begin() + 1,
                  {kLatestSlope, "follows the leader of each row's latest slope", nullptr});
  return describe("Losses, at the score z and the label y", loss_table()) +
         describe("Sets", set_table()) + describe("Metrics", metric_table()) +
         describe("Learners", learners);
}

Problem read_problem(const Arguments& arguments) {
  Problem problem;
  problem.loss.name = arguments.text("loss").value_or("");
  problem.set.name = arguments.text("set").value_or(problem.set.name);
  read_parameters(arguments, problem.set);
  if (arguments.has("nonnegative")) {
    require(!arguments.has("signs"), "give --nonnegative or --signs, not both");
    problem.set.signs = {1};
  }
  read_parameters(arguments, problem.loss);
  problem.penalty = arguments.number("penalty");
  problem.ridge = arguments.number("ridge").value_or(0);
  problem.standardize = arguments.has("standardize");
  if (const auto text = arguments.text("class-weights"))
    problem.class_weights = read_class_weights(*text);
  problem.intercept = !arguments.has("no-intercept");
  validate(problem);
  return problem;
}

void read_feature_options(const Arguments& arguments, const Dataset& data, Problem& problem) {
  for_each_parameter_of<Groups>(problem.set, [&](const auto& parameter, Groups& groups) {
    if (const auto path = arguments.text(option_name(parameter.name).c_str()))
      groups = read_groups(*path, data.index_base, data.features.columns());
  });
  const FeatureNames names{data.features.columns(), data.index_base};
  for (const std::string& text : arguments.texts("subject-to")) {
    try {
      for (LinearConstraint& own : text.starts_with('@') ? read_constraints(text.substr(1), names)
                                                         : parse_constraints(text, names))
        problem.set.subject_to.push_back(std::move(own));
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("--subject-to {}", error.what()));
    }
  }
  if (const auto list = arguments.text("free")) {
    try {
      problem.free = parse_index_list(*list, data.index_base, data.features.columns());
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("--free {}", error.what()));
    }
  }
}

SearchOptions read_search(const Arguments& arguments) {
  require(!arguments.has("grid") || !arguments.has("radii"), "give --grid or --radii, not both");
  SearchOptions search{.radii = arguments.list("radii"),
                       .metric = arguments.text("metric").value_or(""),
                       .one_standard_error = arguments.has("one-se"),
                       .whole_grid = arguments.has("grid")};
  search.by_penalty = arguments.has("penalties");
  if (arguments.text("penalties") != "auto") search.penalties = arguments.list("penalties");
  require(!arguments.has("grid") || search.penalties.empty(),
          "give --grid with --penalties auto, and not with a list");
  search.count = arguments.count("grid", 2, 10000).value_or(search.count);
  search.folds = arguments.count("folds", 2, 1000).value_or(search.folds);
  if (!search.metric.empty()) find_named(metric_table(), "metric", search.metric);
  return search;
}

CheckpointOptions read_checkpoint(const Arguments& arguments) {
  require(arguments.has("checkpoint") ||
              !(arguments.has("resume") || arguments.has("checkpoint-every")),
          "name a file with --checkpoint");
  CheckpointOptions checkpoint{arguments.text("checkpoint").value_or(""), arguments.has("resume")};
  require(checkpoint.path != "-", "--checkpoint needs a file, which can be read back, and not '-'");
  checkpoint.on_failure = [](std::string_view error) {
    warn(fmt::format("the work goes on without this checkpoint: {}", error));
  };
  std::error_code ignored;
  if (checkpoint.resume)
    note(std::filesystem::exists(checkpoint.path, ignored)
             ? "resuming from the checkpoint"
             : "there is no checkpoint yet, so this run starts afresh");
  return checkpoint;
}

ReadOptions read_reading(const Arguments& arguments) {
  ReadOptions reading{.threads = arguments.threads()};
  if (const auto base = arguments.count("index-base", 0, 1)) reading.index_base = *base;
  if (arguments.has("multilabel")) reading.multilabel = true;
  return reading;
}

void read_row_files(const Arguments& arguments, const std::string& prefix, Dataset& data) {
  if (const auto path = arguments.text((prefix + "offsets").c_str()))
    data.offsets = read_offsets(*path, data.rows(), data.team);
  if (const auto path = arguments.text((prefix + "targets").c_str()))
    data.targets = read_targets(*path, data.rows(), data.team);
}

Words problem_files(const Arguments& arguments) {
  Words files;
  const auto add_list = [&](const std::string& name) {
    const std::string list = arguments.text(name.c_str()).value_or("");
    if (list.starts_with('@')) files.push_back(list.substr(1));
  };
  const SetSpec kind;
  for_each_parameter_of<Groups>(kind, [&](const auto& parameter, const Groups& /*groups*/) {
    if (const auto path = arguments.text(option_name(parameter.name).c_str()))
      files.push_back(*path);
  });
  for_each_parameter_of<FeatureList>(kind, [&](const auto& parameter, const FeatureList& /*list*/) {
    add_list(option_name(parameter.name));
  });
  for (const std::string& text : arguments.texts("subject-to")) {
    if (text.starts_with('@')) files.push_back(text.substr(1));
  }
  add_list("free");
  add_list("radii");
  add_list("penalties");
  return files;
}

Options read_options(const Arguments& arguments) {
  constexpr std::int64_t kMost = std::numeric_limits<std::int64_t>::max();
  Options options;
  choose(arguments, "solver", kSolvers, options.solver);
  choose(arguments, "conversion", kConversions, options.conversion);
  choose(arguments, "estimator", kEstimators, options.estimator);
  options.tolerance = arguments.number("tol").value_or(options.tolerance);
  options.max_epochs = arguments.number("epochs").value_or(options.max_epochs);
  options.max_seconds = arguments.number("time-limit").value_or(options.max_seconds);
  options.checkpoint_seconds =
      arguments.number("checkpoint-every").value_or(options.checkpoint_seconds);
  options.learner = arguments.text("learner").value_or(options.learner);
  options.batch = arguments.count("batch", 1, kMost).value_or(0);
  options.threads = arguments.threads();
  options.seed = arguments.count("seed", 0, kMost).value_or(0);
  validate(options);
  return options;
}

}  // namespace pfsolve::cli
