#pragma once

#include <deque>

#include "problems/io/line_blocks.hpp"
#include "problems/readers/text_format.hpp"

namespace pfsolve {

/// One reading of a text file, or of this process's part of it.
class TextScan {
 public:
  /// What the whole team's text has turned out to be.
  struct Layout {
    int index_base;
    Index columns;
    bool multilabel;
  };

  TextScan(const std::filesystem::path& path, const TextFormat& format, const ReadOptions& options);

  /// Up to `most` more blocks, parsed in parallel. None at the end, or after a fault.
  std::deque<ParsedBlock> next(std::size_t most);
  /// Throws the first fault, in every process.
  Layout conclude() const;
  Index rows() const { return rows_; }

 private:
  struct Fault {
    std::int64_t line = 0;
    std::string cause;
  };

  void absorb(const ParsedBlock& block);

  const TextFormat& format_;
  const ReadOptions& options_;
  bool sharded_;
  std::string name_;
  LineBlocks lines_;
  std::int64_t line_ = 0;
  Index rows_ = 0;
  std::int64_t largest_index_ = 0;
  bool has_index_zero_ = false;
  bool proves_lists_ = false;
  Fault fault_;
  Fault first_list_;
};

}  // namespace pfsolve
