#pragma once

#include <string>

#include "pfsolve/problems/model/fit.hpp"
#include "solver/support/stopwatch.hpp"

namespace pfsolve::cli {

/// What standard error shows of work in hand: a table of certificates, and for long work a bar on a
/// terminal or plain lines in a log.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(bool quiet);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { clear_bar(); }

  void say(std::string_view text);
  void show(const Milestone& milestone);
  /// Rows grow rarer, so that a long solve stays readable.
  void show(const Progress& progress);
  /// Prints the last row, if `show` held it back.
  void finish(const Progress& progress);

 private:
  void print_row(const Progress& progress);
  void draw_bar(std::string_view work, double share, std::string_view count);
  void clear_bar();

  bool quiet_;
  bool terminal_;
  bool bar_shown_ = false;
  bool by_class_ = false;  // then there are many solves, and no table
  Stopwatch stopwatch_;
  double last_shown_ = 0;
  int rows_ = 0;
  Progress first_;
  Progress last_;
};

}  // namespace pfsolve::cli
