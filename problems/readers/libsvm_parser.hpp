#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pfsolve/problems/data/dataset.hpp"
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

/// Parses lines of the form `label[,label...] [qid:n] index:value ... [# comment]`.
class LibsvmParser {
 public:
  static constexpr std::int64_t kLargestIndex = 2147483647;

  explicit LibsvmParser(bool allow_index_zero) : allow_index_zero_(allow_index_zero) {}

  /// `text` is a block of LineBlocks.
  ParsedBlock parse(const std::string& text);

 private:
  struct Pair {
    std::int64_t index;
    double value;
    std::string_view token;
  };

  bool read_plain_line(const char*& at);
  void read_any_line(const char* at);
  /// Returns false if the token is no label, but the row's first feature.
  bool read_labels(std::string_view token, const char* rest);
  Pair read_pair(std::string_view token) const;

  bool allow_index_zero_;
  ParsedBlock block_;
  RowBuilder builder_;
  std::vector<Pair> pairs_;
};

}  // namespace pfsolve
