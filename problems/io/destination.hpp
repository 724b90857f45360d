#pragma once

#include <filesystem>
#include <optional>

#include "problems/io/descriptor.hpp"

namespace pfsolve {

/// What an output's path stands for, once its links are followed.
class Destination {
 public:
  /// The path "-" is standard output.
  explicit Destination(const std::filesystem::path& path);

  /// A device, a pipe, or whatever a process holds open, as /dev/stdout names it. A stream is
  /// written in place; anything else is replaced.
  bool is_stream() const { return stream_; }
  /// Whether it is a stream of this process, by its number.
  bool is_descriptor() const { return descriptor_.has_value(); }
  Descriptor open_stream() const;

  /// For a file: its absolute path, which is no link and need not exist.
  const std::filesystem::path& file() const { return file_; }
  /// What messages call it.
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  std::filesystem::path file_;
  bool stream_ = false;
  std::optional<int> descriptor_;
};

}  // namespace pfsolve
