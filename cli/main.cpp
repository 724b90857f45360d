#include <array>
#include <cstdio>

#include "cli/commands.hpp"
#include "pfsolve/version.hpp"

namespace pfsolve::cli {
namespace {

struct Command {
  std::string_view name;
  std::string_view description;
  ExitCode (*run)(const Words& words);
};

constexpr std::array kCommands{
    Command{"train", "fit a constrained linear model to a LIBSVM file", train},
    Command{"predict", "apply a model to a LIBSVM file", predict},
};

ExitCode dispatch(const Words& words) {
  require(!words.empty(), "name a command: {}", list_names(kCommands));
  if (words[0] == "--version") {
    fmt::print("pfsolve {}\n", version());
    return kSuccess;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() > 1) return find_named(kCommands, "command", words[1]).run({"--help"});
    fmt::print(
        "pfsolve fits linear models under a convex constraint, and proves how far each answer is\n"
        "from the optimum.\n\n"
        "Usage: pfsolve COMMAND [options]\n"
        "       pfsolve COMMAND --help\n"
        "       pfsolve --version\n{}\n"
        "Examples:\n"
        "  pfsolve train data.svm --set l2 --radius 3 --model model.json\n"
        "  pfsolve predict test.svm --model model.json --output labels.txt\n",
        describe("Commands", kCommands));
    return kSuccess;
  }
  return find_named(kCommands, "command", words[0]).run({words.begin() + 1, words.end()});
}

ExitCode fail(const char* message, ExitCode code) {
  std::fprintf(stderr, "pfsolve: error: %s\n%s", message,
               code == kBadUsage ? "See 'pfsolve --help' or 'pfsolve COMMAND --help'.\n" : "");
  return code;
}

}  // namespace
}  // namespace pfsolve::cli

int main(int count, char** words) {
  using namespace pfsolve::cli;
  try {
    const ExitCode code = dispatch({words + 1, words + count});
    return std::fflush(stdout) == 0 ? code : fail("cannot write to standard output", kBadData);
  } catch (const po::error& error) {
    return fail(error.what(), kBadUsage);
  } catch (const std::invalid_argument& error) {
    return fail(error.what(), kBadUsage);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", kBadData);
  } catch (const std::exception& error) {
    return fail(error.what(), kBadData);
  }
}
