#include "pfsolve/problems/data/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>

#include "problems/data/pending_file.hpp"

namespace pfsolve {
namespace {

namespace fs = std::filesystem;

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

}  // namespace

PendingFile::PendingFile(const fs::path& path) : target_(path), file_(create()) {}

Descriptor PendingFile::create() {
  std::string name = target_;
  const auto opened = [&](int number) { return Descriptor(number, std::move(name), true); };
  if (is_stream(target_)) return opened(open(target_.c_str(), O_WRONLY | O_CLOEXEC));
  // Renaming onto a link would replace the link, not the file that it names.
  std::error_code error;
  if (const fs::path resolved = fs::canonical(target_, error); !error) target_ = resolved;
  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (exists && S_ISDIR(old.st_mode)) errno = EISDIR;
  if (exists ? S_ISDIR(old.st_mode) || access(target_.c_str(), W_OK) != 0
             : errno != ENOENT || target_.empty()) {
    return opened(-1);
  }
  temporary_ = target_.parent_path() / fmt::format(".pfsolve-{:08x}", std::random_device()());
  Descriptor file = opened(open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (exists) fchmod(file.number(), old.st_mode & 0777);
  return file;
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::commit() {
  if (temporary_.empty()) return;
  file_.check(fsync(file_.number()));
  file_.check(rename(temporary_.c_str(), target_.c_str()));
  temporary_.clear();
}

void write_atomically(const fs::path& path, std::string_view text) {
  PendingFile file(path);
  file.write(text);
  file.commit();
}

void check_writable(const fs::path& path) {
  // Opening and closing a pipe would end its reader.
  if (!is_stream(path)) const PendingFile trial(path);
}

}  // namespace pfsolve
