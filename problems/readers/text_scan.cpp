#include "problems/readers/text_scan.hpp"

#include <algorithm>
#include <mutex>

#include "problems/readers/shards.hpp"
#include "solver/support/parallel.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

TextScan::TextScan(const std::filesystem::path& path, const TextFormat& format,
                   const ReadOptions& options)
    : format_(format),
      options_(options),
      sharded_(is_sharded(path)),
      name_(display_name(own_shard(path, options.team))),
      lines_(own_shard(path, options.team), sharded_ ? 0 : options.team.rank(),
             sharded_ ? 1 : options.team.size()) {}

// Threads take turns to read a block and parse their own, so reading and parsing overlap. After a
// fault no more blocks are read, but all before it are finished.
std::deque<ParsedBlock> TextScan::next(std::size_t most) {
  std::deque<ParsedBlock> blocks;
  std::mutex turn;
  bool stopped = fault_.line > 0;
  const int threads = resolve_threads(options_.threads);
  parallel_for(threads, threads, [&](Index, int) {
    const std::unique_ptr<BlockParser> parser = format_();
    std::string text;
    std::unique_lock lock(turn);
    while (!stopped && blocks.size() < most) {
      stopped = true;  // stays so if reading throws
      if (!lines_.next(text)) return;
      stopped = false;
      ParsedBlock& block = blocks.emplace_back();
      lock.unlock();
      block = parser->parse(text);
      lock.lock();
      stopped |= !block.fault.empty();
    }
  });
  for (const ParsedBlock& block : blocks) absorb(block);
  if (fault_.line > 0) blocks.clear();
  return blocks;
}

void TextScan::absorb(const ParsedBlock& block) {
  if (fault_.line > 0) return;
  if (first_list_.line == 0 && block.list_line > 0)
    first_list_ = {line_ + block.list_line, block.list_fault};
  line_ += block.lines;
  if (!block.fault.empty()) fault_ = {line_, block.fault};
  rows_ += block.rows.rows();
  largest_index_ = std::max(largest_index_, block.largest_index);
  has_index_zero_ |= block.has_index_zero;
  proves_lists_ |= block.proves_lists;
}

TextScan::Layout TextScan::conclude() const {
  const Team& team = options_.team;
  const bool lists = options_.multilabel.value_or(team.any(proves_lists_));
  const Fault& fault = !lists && first_list_.line > 0 ? first_list_ : fault_;
  const Index lines_before = sharded_ ? 0 : team.count_before(line_);
  const bool first = team.count_before(fault.line) == 0 && fault.line > 0;
  const std::string own =
      first ? fmt::format("{}:{}: {}", name_, lines_before + fault.line, fault.cause) : "";
  if (const std::vector<char> message = team.gather(std::vector(own.begin(), own.end()));
      !message.empty()) {
    throw DataError(std::string(message.begin(), message.end()));
  }
  if (!team.any(rows_ > 0)) throw DataError(name_ + ": the file is empty: it has no rows");
  const int base = options_.index_base.value_or(team.any(has_index_zero_) ? 0 : 1);
  const auto largest = static_cast<Index>(team.max(static_cast<double>(largest_index_)));
  return {base, std::max<Index>(largest + 1 - base, 1), lists};
}

}  // namespace pfsolve
