#pragma once

#include <filesystem>

#include "problems/data/descriptor.hpp"

namespace pfsolve {

/// A file on its way to `path`, under another name in the same folder. It is removed unless it is
/// committed. A device or a pipe is written directly.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void write(std::string_view bytes) const { file_.write(bytes); }
  /// Flushes the file to the disk, and gives it its name.
  void commit();

 private:
  Descriptor create();

  std::filesystem::path target_;
  std::filesystem::path temporary_;
  Descriptor file_;
};

}  // namespace pfsolve
