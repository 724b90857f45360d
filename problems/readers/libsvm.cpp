#include "pfsolve/problems/data/libsvm.hpp"

#include "pfsolve/problems/data/mapped.hpp"
#include "problems/readers/libsvm_parser.hpp"

namespace pfsolve {
namespace {

TextFormat libsvm_format(const ReadOptions& options) {
  return [allows_zero = options.index_base != 1] {
    return std::make_unique<LibsvmParser>(allows_zero);
  };
}

}  // namespace

Dataset read_libsvm(const std::filesystem::path& path, const ReadOptions& options) {
  return read_text(path, libsvm_format(options), options);
}

void convert_libsvm(const std::filesystem::path& text, const std::filesystem::path& out,
                    const ReadOptions& options) {
  convert_text(text, libsvm_format(options), out, options);
}

}  // namespace pfsolve
