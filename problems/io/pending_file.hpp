#pragma once

#include <filesystem>
#include <string_view>

#include "problems/io/destination.hpp"

namespace pfsolve {

/// A file on its way to `path`, under another name in the same folder. It is removed unless it is
/// committed. A stream is written directly.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void write(std::string_view bytes) const { file_.write(bytes); }
  /// Flushes the file to the disk, and gives it its name. If only the last fails, the error names
  /// the whole file, which stays unless it is `expendable`.
  void commit(bool expendable = false);

 private:
  Descriptor create();

  Destination target_;
  std::filesystem::path temporary_;
  Descriptor file_;
};

}  // namespace pfsolve
