#pragma once

#include <string>

#include "problems/io/byte_source.hpp"

namespace pfsolve {

/// Cuts a text file into blocks of whole lines, so that it is never in memory at once.
class LineBlocks {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{1} << 28;

  /// See open_text_part.
  explicit LineBlocks(const std::filesystem::path& path, int part = 0, int parts = 1);

  /// Sets `block` to the next lines, and returns false at the end. A line ends in LF, CRLF or CR,
  /// and so does the block, even where the file does not.
  bool next(std::string& block);

 private:
  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::string rest_;  // the start of a line that the last read cut
};

inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/// From within a line of a block, the start of the next line.
inline const char* next_line(const char* at) {
  while (!is_line_end(*at)) ++at;
  return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

}  // namespace pfsolve
