#pragma once

#include <functional>
#include <memory>

#include "pfsolve/problems/data/libsvm.hpp"
#include "problems/data/row_builder.hpp"

namespace pfsolve {

struct ParsedBlock {
  RowChunk rows;  // with columns numbered as in the file
  LabelSets labels;
  /// The first line with other than one label, and why it is refused unless lists are meant.
  std::int64_t list_line = 0;
  std::string list_fault;
  /// Whether a list of labels occurs that no way of writing a number could explain.
  bool proves_lists = false;
  std::int64_t largest_index = -1;
  bool has_index_zero = false;
  /// How many lines were read. After a fault, the last of them holds it.
  std::int64_t lines = 0;
  /// The token and the cause; empty if all is well.
  std::string fault;
};

/// All that a text format needs of its own: compression, encodings, threads, teams, line numbers in
/// messages and conversion come with the functions below.
class BlockParser {
 public:
  virtual ~BlockParser() = default;

  /// `text` is a block of LineBlocks. A parser gets only some of a file's blocks.
  virtual ParsedBlock parse(const std::string& text) = 0;
};

/// Makes a parser for each thread.
using TextFormat = std::function<std::unique_ptr<BlockParser>()>;

/// As read_libsvm and convert_libsvm, for any format.
Dataset read_text(const std::filesystem::path& path, const TextFormat& format,
                  const ReadOptions& options);
void convert_text(const std::filesystem::path& text, const TextFormat& format,
                  const std::filesystem::path& out, const ReadOptions& options);

}  // namespace pfsolve
