#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace pfsolve {

/// An open file. Every failure is a DataError with the file's name and the system's reason.
class Descriptor {
 public:
  /// Takes over `number`; if that is negative, throws the reason in errno.
  Descriptor(int number, std::string name, bool writing);
  /// The path "-" is standard input.
  static Descriptor for_reading(const std::filesystem::path& path);
  /// A new file without a name, which is gone once it is closed and unmapped.
  static Descriptor scratch(const std::filesystem::path& folder);

  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor();

  int number() const { return number_; }
  /// Negative unless it is a regular file.
  std::int64_t size() const;
  void seek(std::int64_t offset) const;
  /// Reads at least one byte, or none at the end.
  std::size_t read_some(char* buffer, std::size_t size) const;
  void write(std::string_view bytes) const;
  /// Claims the disk space now, so that writing to a mapping cannot fail later.
  void reserve(std::size_t bytes) const;
  std::shared_ptr<void> map(std::size_t bytes, bool writable) const;
  /// Throws the reason in errno if the result of a system call is negative.
  void check(std::int64_t result) const;

 private:
  int number_;
  std::string name_;
  bool writing_;
};

/// What messages call the file.
std::string display_name(const std::filesystem::path& path);

/// Whether an input can be opened and read more than once.
bool is_plain_file(const std::filesystem::path& path);

/// For large scratch files that cannot go beside their data: TMPDIR, or else /var/tmp, since /tmp
/// is often in memory itself.
std::filesystem::path spill_folder();

/// Returns false, with the reason in errno, unless all the bytes were written.
bool write_all(int number, std::string_view bytes);

}  // namespace pfsolve
