#include <algorithm>

#include "problems/readers/text_scan.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

void validate(const ReadOptions& options) {
  const int base = options.index_base.value_or(0);
  require(base == 0 || base == 1, "the index base must be 0 or 1, not {}", base);
  resolve_threads(options.threads);
}

Dataset read_text(const std::filesystem::path& path, const TextFormat& format,
                  const ReadOptions& options) {
  validate(options);
  TextScan scan(path, format, options);
  std::deque<ParsedBlock> blocks = scan.next(std::numeric_limits<std::size_t>::max());
  const TextScan::Layout layout = scan.conclude();

  Dataset data{
      .labels = Vector::Zero(scan.rows()), .index_base = layout.index_base, .team = options.team};
  if (layout.multilabel) data.label_sets.emplace();
  std::vector<RowChunk> chunks;
  for (double* label = data.labels.data(); !blocks.empty(); blocks.pop_front()) {
    const LabelSets& labels = blocks.front().labels;
    if (layout.multilabel) {
      data.label_sets->append(labels);
    } else {
      label = std::copy(labels.values.begin(), labels.values.end(), label);
    }
    chunks.push_back(std::move(blocks.front().rows));
  }
  data.features = join_chunks(std::move(chunks), layout.columns, layout.index_base,
                              resolve_threads(options.threads));
  return data;
}

}  // namespace pfsolve
