#include "problems/io/descriptor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "pfsolve/problems/data/data_error.hpp"

namespace pfsolve {

std::string display_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

bool is_plain_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

std::filesystem::path spill_folder() {
  const char* named = std::getenv("TMPDIR");
  if (named != nullptr && *named != '\0') return named;
  return access("/var/tmp", W_OK | X_OK) == 0 ? "/var/tmp" : "/tmp";
}

Descriptor::Descriptor(int number, std::string name, bool writing)
    : number_(number), name_(std::move(name)), writing_(writing) {
  check(number);
}

Descriptor Descriptor::for_reading(const std::filesystem::path& path) {
  std::string name = display_name(path);
  return {path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC),
          std::move(name), false};
}

Descriptor Descriptor::scratch(const std::filesystem::path& folder) {
  std::string name = fmt::format("a scratch file in {}", folder.string());
  std::string path = folder / ".pfsolve-XXXXXX";
  Descriptor file(mkostemp(path.data(), O_CLOEXEC), std::move(name), true);
  unlink(path.c_str());
  return file;
}

Descriptor::Descriptor(Descriptor&& other) noexcept
    : number_(std::exchange(other.number_, -1)),
      name_(std::move(other.name_)),
      writing_(other.writing_) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

void Descriptor::check(std::int64_t result) const {
  if (result >= 0) return;
  throw DataError(fmt::format("{}: cannot {}: {}", name_, writing_ ? "write" : "read",
                              std::generic_category().message(errno)));
}

std::int64_t Descriptor::size() const {
  struct stat status {};
  check(fstat(number_, &status));
  return S_ISREG(status.st_mode) ? status.st_size : -1;
}

void Descriptor::seek(std::int64_t offset) const { check(lseek(number_, offset, SEEK_SET)); }

std::size_t Descriptor::read_some(char* buffer, std::size_t size) const {
  ssize_t count = 0;
  while ((count = read(number_, buffer, size)) < 0) {
    if (errno != EINTR) check(count);
  }
  return count;
}

bool write_all(int number, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(number, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno == EAGAIN) {  // an inherited stream may be non-blocking
      pollfd room{number, POLLOUT, 0};
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void Descriptor::write(std::string_view bytes) const { check(write_all(number_, bytes) ? 0 : -1); }

void Descriptor::reserve(std::size_t bytes) const {
  errno = posix_fallocate(number_, 0, static_cast<off_t>(bytes));
  check(-errno);
}

std::shared_ptr<void> Descriptor::map(std::size_t bytes, bool writable) const {
  void* pages =
      mmap(nullptr, bytes, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED, number_, 0);
  check(pages == MAP_FAILED ? -1 : 0);
  return {pages, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace pfsolve
