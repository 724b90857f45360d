#include "pfsolve/problems/data/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>
#include <utility>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/io/pending_file.hpp"

namespace pfsolve {
namespace {

/// Only root may give a file away, but any member may keep its group.
void inherit_access(const struct stat& old, int file) {
  const bool same_group = fchown(file, old.st_uid, old.st_gid) == 0 ||
                          fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0;
  // Another group gets no more than everyone had.
  const mode_t allowed = same_group ? 0777 : 0707 | (old.st_mode & 07) << 3;
  fchmod(file, old.st_mode & allowed);
}

}  // namespace

PendingFile::PendingFile(const std::filesystem::path& path) : target_(path), file_(create()) {}

Descriptor PendingFile::create() {
  if (target_.is_stream()) return target_.open_stream();
  std::string name = target_.name();
  const auto opened = [&](int number) { return Descriptor(number, std::move(name), true); };
  const std::filesystem::path& path = target_.file();
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && S_ISDIR(old.st_mode)) errno = EISDIR;
  if (exists ? S_ISDIR(old.st_mode) || access(path.c_str(), W_OK) != 0
             : errno != ENOENT || path.empty()) {
    return opened(-1);
  }
  temporary_ = path.parent_path() / fmt::format(".pfsolve-{:08x}", std::random_device()());
  Descriptor file = opened(open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (exists) inherit_access(old, file.number());
  return file;
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::commit(bool expendable) {
  if (temporary_.empty()) return;
  // Some file systems have no means to flush.
  if (fsync(file_.number()) != 0 && errno != EINVAL && errno != ENOTSUP) file_.check(-1);
  const int result = rename(temporary_.c_str(), target_.file().c_str());
  if (expendable) file_.check(result);
  const std::string reason = std::generic_category().message(errno);
  const std::string whole = std::exchange(temporary_, {});
  if (result == 0) return;
  throw DataError(fmt::format("{}: cannot be replaced: {}; the new file is whole, and kept as {}",
                              target_.name(), reason, whole));
}

void write_atomically(const std::filesystem::path& path, std::string_view text) {
  PendingFile file(path);
  file.write(text);
  file.commit();
}

void check_writable(const std::filesystem::path& path) {
  // Opening and closing a named pipe would end its reader.
  const Destination destination(path);
  if (!destination.is_stream() || destination.is_descriptor()) const PendingFile trial(path);
}

}  // namespace pfsolve
