#include "cli/commands.hpp"
#include "cli/fit_options.hpp"
#include "cli/fit_report.hpp"
#include "cli/interrupt.hpp"
#include "pfsolve/problems/data/libsvm.hpp"
#include "pfsolve/problems/model/model_file.hpp"
#include "solver/support/stopwatch.hpp"

namespace pfsolve::cli {
namespace {

po::options_description train_options() {
  po::options_description files("Input and output", 100);
  auto add = files.add_options();
  add("model", value("FILE"), "write the model here (default: it is not saved)");
  add("index-base", value("0|1"), "the first feature's index (default: 1, unless a 0 occurs)");
  add("json", "print the summary as one JSON object");
  add("quiet", "print no progress");
  add("help,h", "print this help");
  po::options_description options(100);
  options.add(problem_options()).add(solver_options()).add(files);
  return options;
}

constexpr std::string_view kTrainHelp = R"(Usage: pfsolve train DATA [options]

Minimises the mean loss of a linear model over a convex set. DATA is LIBSVM text, plain or
compressed with gzip, bzip2 or xz; - is standard input.
{}{}
Examples:
  pfsolve train data.svm --loss logistic --set l2 --radius 3 --model model.json
  pfsolve train data.svm.bz2 --loss squared --set lp --p 1.5 --radius 10 --tol 1e-6 --json
)";

}  // namespace

ExitCode train(const Words& words) {
  const Arguments arguments(words, train_options());
  if (arguments.has("help")) {
    fmt::print(kTrainHelp, describe(train_options()), describe_choices());
    return kSuccess;
  }
  const std::string path = arguments.data();
  Problem problem = read_problem(arguments);
  Options options = read_options(arguments);
  ReadOptions reading{.threads = options.threads};
  if (const auto base = arguments.count("index-base", 0, 1)) reading.index_base = *base;
  Words inputs = problem_files(arguments);
  inputs.push_back(path);
  arguments.check_output("model", inputs);

  Timings timings;
  const Stopwatch loading;
  const Dataset data = read_libsvm(path, reading);
  read_feature_options(arguments, data, problem);
  timings.load_seconds = loading.seconds();

  const Stopwatch solving;
  problem = with_defaults(problem, data);
  ProgressTable table;
  if (!arguments.has("quiet")) {
    fmt::print(stderr, "data: {}\nproblem: {}\n", describe_data(data), describe_problem(problem));
    options.on_progress = [&](const Progress& progress) {
      table.show(progress);
      return true;
    };
  }
  options.interrupt = &catch_interrupts();
  const Fit result = fit(data, problem, options);
  timings.solve_seconds = solving.seconds();
  if (options.on_progress) table.finish(result.summary);

  const auto model_path = arguments.text("model");
  if (model_path) save_model(result.model, *model_path);
  if (result.summary.status != Status::converged) {
    fmt::print(stderr, "pfsolve: warning: {}\n", shortfall(result, data, options));
  }
  if (arguments.has("json")) {
    fmt::print("{}", summary_json(result, data, timings));
  } else {
    fmt::print("{}model          {}\n", summary_text(result, options, timings),
               model_path.value_or("not saved; name a file with --model"));
  }
  return result.summary.status == Status::interrupted ? kInterrupted : kSuccess;
}

}  // namespace pfsolve::cli
