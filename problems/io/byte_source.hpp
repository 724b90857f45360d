#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>

#include "problems/io/descriptor.hpp"

namespace pfsolve {

/// How a converted data file begins. It is no text, and `open_text` says so.
inline constexpr std::string_view kMappedMagic = "\x89PFSOLVE";

/// Bytes that can be read once, in order, as from a pipe.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Reads `size` bytes, or fewer only at the end.
  std::size_t read(char* buffer, std::size_t size);
  /// The next `size` bytes, or fewer at the end, without consuming them.
  std::string_view peek(std::size_t size);

  /// Passes over `size` bytes, or fewer at the end, and returns how many.
  std::int64_t skip(std::int64_t size);

 protected:
  /// The same without reading them, or a negative number if it cannot be done so.
  virtual std::int64_t seek_ahead(std::int64_t /*size*/) { return -1; }
  /// Reads at least one byte, or none at the end.
  virtual std::size_t read_some(char* buffer, std::size_t size) = 0;

 private:
  std::size_t fill(char* buffer, std::size_t size);

  std::string peeked_;
  bool ended_ = false;
};

/// The file as UTF-8 text: decompressed, decoded from UTF-16 or UTF-32, without a byte-order mark.
/// Each is told from the content, never from the name. The path "-" is standard input.
std::unique_ptr<ByteSource> open_text(const std::filesystem::path& path);

}  // namespace pfsolve
