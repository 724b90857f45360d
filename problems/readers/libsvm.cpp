#include "pfsolve/problems/data/libsvm.hpp"

#include <algorithm>

#include "problems/readers/libsvm_scan.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

void validate(const ReadOptions& options) {
  const int base = options.index_base.value_or(0);
  require(base == 0 || base == 1, "the index base must be 0 or 1, not {}", base);
  resolve_threads(options.threads);
}

Dataset read_libsvm(const std::filesystem::path& path, const ReadOptions& options) {
  validate(options);
  LibsvmScan scan(path, options);
  std::deque<ParsedBlock> blocks = scan.next(std::numeric_limits<std::size_t>::max());
  const LibsvmScan::Format format = scan.conclude();

  Dataset data{
      .labels = Vector::Zero(scan.rows()), .index_base = format.index_base, .team = options.team};
  if (format.multilabel) data.label_sets.emplace();
  std::vector<RowChunk> chunks;
  for (double* label = data.labels.data(); !blocks.empty(); blocks.pop_front()) {
    const LabelSets& labels = blocks.front().labels;
    if (format.multilabel) {
      data.label_sets->append(labels);
    } else {
      label = std::copy(labels.values.begin(), labels.values.end(), label);
    }
    chunks.push_back(std::move(blocks.front().rows));
  }
  data.features = join_chunks(std::move(chunks), format.columns, format.index_base,
                              resolve_threads(options.threads));
  return data;
}

}  // namespace pfsolve
