#include "problems/io/line_blocks.hpp"

#include <fmt/format.h>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/io/text_part.hpp"

namespace pfsolve {

LineBlocks::LineBlocks(const std::filesystem::path& path, int part, int parts)
    : name_(display_name(path)), source_(open_text_part(path, part, parts)) {}

bool LineBlocks::next(std::string& block) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  constexpr std::size_t kBlock = 256;  // so that small inputs span blocks
#else
  constexpr std::size_t kBlock = std::size_t{1} << 18;  // parsed while still in the cache
#endif
  std::size_t size = rest_.size();
  if (block.size() < size) block.resize(size);
  rest_.copy(block.data(), size);
  rest_.clear();
  while (size <= kLongestLine) {
    block.resize(size + kBlock);
    const std::size_t count = source_->read(&block[size], kBlock);
    if (count < kBlock) {
      block.resize(size + count);
      if (!block.empty() && !is_line_end(block.back())) block += '\n';
      return !block.empty();
    }
    // A CR at the very end may be the first half of a CRLF.
    const std::string_view fresh(&block[size], kBlock - (block.back() == '\r' ? 1 : 0));
    const std::size_t last = fresh.find_last_of("\n\r");
    if (last != std::string_view::npos) {
      rest_.assign(block, size + last + 1);
      block.resize(size + last + 1);
      return true;
    }
    size += kBlock;
  }
  throw DataError(fmt::format("{}: a line is longer than the limit of {} MiB; is this a text file?",
                              name_, kLongestLine >> 20));
}

}  // namespace pfsolve
