#include "pfsolve/problems/data/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include "pfsolve/problems/data/data_error.hpp"

namespace pfsolve {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const fs::path& path, int error) {
  throw DataError(
      fmt::format("{}: cannot write: {}", path.string(), std::generic_category().message(error)));
}

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// A file on its way to `path`. It is removed unless it is committed.
class PendingFile {
 public:
  explicit PendingFile(const fs::path& path) : path_(path), target_(path) {
    if (is_stream(path)) {
      descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
      check(descriptor_);
      return;
    }
    std::error_code error;
    if (fs::is_directory(path, error)) fail_to_write(path, EISDIR);
    if (path.empty()) fail_to_write(path, ENOENT);
    // Renaming onto a link would replace the link, not the file that it names.
    if (const fs::path resolved = fs::canonical(path, error); !error) target_ = resolved;
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (exists) check(access(target_.c_str(), W_OK));
    if (!exists && errno != ENOENT) fail_to_write(path, errno);
    temporary_ = target_.parent_path() / fmt::format(".pfsolve-{:08x}", std::random_device()());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    check(descriptor_);
    if (exists) fchmod(descriptor_, old.st_mode & 0777);
  }
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  void commit(std::string_view text) {
    while (!text.empty()) {
      const ssize_t count = write(descriptor_, text.data(), text.size());
      if (count < 0 && errno == EINTR) continue;
      check(count);
      text.remove_prefix(count);
    }
    if (temporary_.empty()) return;
    check(fsync(descriptor_));
    check(rename(temporary_.c_str(), target_.c_str()));
    temporary_.clear();
  }

 private:
  void check(ssize_t result) const {
    if (result < 0) fail_to_write(path_, errno);
  }

  fs::path path_;
  fs::path target_;
  fs::path temporary_;
  int descriptor_ = -1;
};

}  // namespace

void write_atomically(const fs::path& path, std::string_view text) {
  PendingFile(path).commit(text);
}

void check_writable(const fs::path& path) {
  // Opening and closing a pipe would end its reader.
  if (!is_stream(path)) const PendingFile trial(path);
}

}  // namespace pfsolve
