#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "pfsolve/problems/data/atomic_file.hpp"
#include "pfsolve/problems/data/libsvm.hpp"
#include "pfsolve/problems/model/metrics.hpp"
#include "pfsolve/problems/model/model_file.hpp"
#include "problems/model/json.hpp"

namespace pfsolve::cli {
namespace {

po::options_description predict_options() {
  po::options_description options("Options", 100);
  auto add = options.add_options();
  add("model", value("FILE"), "the model that train wrote");
  add("output", value("FILE"), "write the predictions here (default: standard output)");
  add("json", "print one JSON object; without --output it holds the predictions too");
  add("threads", value("N"), "threads that read (default: all)");
  add("help,h", "print this help");
  return options;
}

constexpr std::string_view kPredictHelp = R"(Usage: pfsolve predict DATA --model FILE [options]

Writes one prediction a line, and reports the accuracy or the error against DATA's labels.

{}
Examples:
  pfsolve predict test.svm --model model.json --output labels.txt
  pfsolve predict test.svm --model model.json --json
)";

void print_notices(const LinearModel& model, const Dataset& data) {
  if (data.features.columns() > model.features) {
    fmt::print(stderr,
               "pfsolve: note: features past {} were not in the training file, and are "
               "ignored\n",
               model.features - 1 + model.index_base);
  }
  const auto unknown = std::count_if(data.labels.begin(), data.labels.end(), [&](double label) {
    return !std::binary_search(model.classes.begin(), model.classes.end(), label);
  });
  if (!model.classes.empty() && unknown > 0) {
    fmt::print(stderr,
               "pfsolve: note: {} of {} rows have a label that is none of the model's "
               "classes; they count as errors\n",
               unknown, data.labels.size());
  }
}

}  // namespace

ExitCode predict(const Words& words) {
  const Arguments arguments(words, predict_options());
  if (arguments.has("help")) {
    fmt::print(kPredictHelp, describe(predict_options()));
    return kSuccess;
  }
  const std::string path = arguments.data();
  const auto model_path = arguments.text("model");
  require(model_path.has_value(), "name the model with --model FILE");
  arguments.check_output("output", {path, *model_path});

  const LinearModel model = load_model(*model_path);
  const Dataset data =
      read_libsvm(path, {.index_base = model.index_base, .threads = arguments.threads()});
  print_notices(model, data);
  const Vector predictions = pfsolve::predict(model, data.features);

  Json json{{"rows", predictions.size()}};
  std::string quality;
  if (model.classes.empty()) {
    const double rmse = json["rmse"] = root_mean_squared_error(data.labels, predictions);
    const double mae = json["mae"] = mean_absolute_error(data.labels, predictions);
    quality = fmt::format("RMSE {:.6g}, mean absolute error {:.6g}", rmse, mae);
  } else {
    const double share = json["accuracy"] = accuracy(data.labels, predictions);
    quality = fmt::format("accuracy {:.2f}%", 100 * share);
  }

  const auto output = arguments.text("output");
  const std::string lines = fmt::format("{}\n", fmt::join(predictions, "\n"));
  if (output) write_atomically(*output, lines);
  if (arguments.has("json")) {
    if (!output) json["predictions"] = std::vector(predictions.begin(), predictions.end());
    fmt::print("{}\n", json.dump());
  } else {
    if (!output) fmt::print("{}", lines);
    // Beside predictions on standard output, this line would spoil a pipe.
    fmt::print(output ? stdout : stderr, "{} on {} rows\n", quality, predictions.size());
  }
  return kSuccess;
}

}  // namespace pfsolve::cli
