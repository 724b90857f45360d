#pragma once

#include <string>
#include <vector>

#include "problems/readers/text_format.hpp"

namespace pfsolve {

/// Parses lines of the form `label[,label...] [qid:n] index:value ... [# comment]`.
class LibsvmParser final : public BlockParser {
 public:
  static constexpr std::int64_t kLargestIndex = 2147483647;

  explicit LibsvmParser(bool allow_index_zero) : allow_index_zero_(allow_index_zero) {}

  ParsedBlock parse(const std::string& text) override;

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
