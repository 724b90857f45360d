#include "pfsolve/problems/data/libsvm.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "problems/data/libsvm_parser.hpp"
#include "problems/data/line_blocks.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

/// Threads take turns to read a block and parse their own, so reading and parsing overlap.
/// After a fault no more blocks are read, but all before it are finished.
std::deque<ParsedBlock> parse_blocks(LineBlocks& lines, bool allow_index_zero, int threads) {
  std::deque<ParsedBlock> blocks;
  std::mutex turn;
  bool stopped = false;
  parallel_for(threads, threads, [&](Index, int) {
    LibsvmParser parser(allow_index_zero);
    std::string text;
    std::unique_lock lock(turn);
    while (!stopped) {
      stopped = true;  // stays so if reading throws
      if (!lines.next(text)) return;
      stopped = false;
      ParsedBlock& block = blocks.emplace_back();
      lock.unlock();
      block = parser.parse(text);
      lock.lock();
      stopped |= !block.fault.empty();
    }
  });
  return blocks;
}

}  // namespace

Dataset read_libsvm(const std::filesystem::path& path, const ReadOptions& options) {
  const int base = options.index_base.value_or(0);
  require(base == 0 || base == 1, "the index base must be 0 or 1, not {}", base);
  const int threads = resolve_threads(options.threads);
  LineBlocks lines(path);
  std::deque<ParsedBlock> blocks = parse_blocks(lines, base == 0, threads);

  std::int64_t line = 0;
  std::int64_t largest_index = 0;
  Index rows = 0;
  bool has_index_zero = false;
  const bool lists = options.multilabel.value_or(std::any_of(
      blocks.begin(), blocks.end(), [](const auto& block) { return block.proves_lists; }));
  for (const ParsedBlock& block : blocks) {
    if (!lists && block.list_line > 0) {
      throw DataError(
          fmt::format("{}:{}: {}", display_name(path), line + block.list_line, block.list_fault));
    }
    line += block.lines;
    if (!block.fault.empty()) {
      throw DataError(fmt::format("{}:{}: {}", display_name(path), line, block.fault));
    }
    rows += block.rows.rows();
    largest_index = std::max(largest_index, block.largest_index);
    has_index_zero |= block.has_index_zero;
  }
  if (rows == 0) throw DataError(display_name(path) + ": the file is empty: it has no rows");

  Dataset data;
  data.index_base = options.index_base.value_or(has_index_zero ? 0 : 1);
  data.labels.setZero(rows);
  if (lists) data.label_sets.emplace();
  std::vector<RowChunk> chunks;
  for (double* label = data.labels.data(); !blocks.empty(); blocks.pop_front()) {
    const LabelSets& labels = blocks.front().labels;
    if (lists) {
      data.label_sets->append(labels);
    } else {
      label = std::copy(labels.values.begin(), labels.values.end(), label);
    }
    chunks.push_back(std::move(blocks.front().rows));
  }
  const Index columns = std::max<Index>(largest_index + 1 - data.index_base, 1);
  data.features = join_chunks(std::move(chunks), columns, data.index_base, threads);
  return data;
}

}  // namespace pfsolve
