#include "cli/commands.hpp"
#include "cli/fit_options.hpp"
#include "pfsolve/problems/data/mapped.hpp"

namespace pfsolve::cli {
namespace {

constexpr std::string_view kConvertHelp = R"(Usage: pfsolve convert DATA OUT [options]

Turns LIBSVM text into a binary file that the other commands map instead of parsing. It may be larger
than the memory.
{}
Examples:
  pfsolve convert data.svm.xz data.pfd
  pfsolve train data.pfd --model model.json
)";

po::options_description convert_options() {
  po::options_description options = reading_options();
  options.add_options()("threads", value("N"), "threads that parse (default: all)");
  return options;
}

ExitCode run_convert(const Arguments& arguments, const Team& /*team*/) {
  const Words files = arguments.files();
  require(files.size() == 2, "name the LIBSVM file and then the file to write");
  require_distinct("the output", files[1], {files[0]});
  convert_libsvm(files[0], files[1], read_reading(arguments));
  return kSuccess;
}

}  // namespace

Command convert_command() {
  return {"convert", "turn LIBSVM text into a file that is mapped", kConvertHelp, convert_options,
          run_convert};
}

}  // namespace pfsolve::cli
