#include "problems/io/destination.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <charconv>

namespace pfsolve {
namespace {

namespace fs = std::filesystem;

/// Links in /proc/PID/fd lead to open files, and their text is only a description.
bool lists_descriptors(const fs::path& folder) {
  return folder.filename() == "fd" && folder.string().starts_with("/proc/");
}

std::optional<int> own_descriptor(const fs::path& link) {
  std::error_code ignored;
  const std::string name = link.filename();
  int number = 0;
  if (!link.string().starts_with(fs::canonical("/proc/self", ignored).string() + '/') ||
      std::from_chars(name.data(), name.data() + name.size(), number).ec != std::errc())
    return std::nullopt;
  return number;
}

}  // namespace

Destination::Destination(const fs::path& path) : name_(path == "-" ? "standard output" : path) {
  constexpr int kMostLinks = 40;  // as in Linux; a file that is still a link then fails to open
  if (path == "-") {
    stream_ = true;
    descriptor_ = STDOUT_FILENO;
    return;
  }
  std::error_code error;
  file_ = fs::absolute(path, error);
  for (int links = 0; links <= kMostLinks; ++links) {
    const fs::path folder = fs::canonical(file_.parent_path(), error);
    if (error) break;
    file_ = folder / file_.filename();
    if (lists_descriptors(folder)) {
      stream_ = true;
      descriptor_ = own_descriptor(file_);
      return;
    }
    const fs::path next = fs::read_symlink(file_, error);
    if (error) break;
    file_ = folder / next;
  }
  stream_ = fs::is_other(fs::status(file_, error));
}

Descriptor Destination::open_stream() const {
  // A copy of the descriptor shares its offset, where opening the file anew would overwrite a log.
  std::string name = name_;
  if (!descriptor_)
    return {open(file_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC), std::move(name), true};
  Descriptor copy(fcntl(*descriptor_, F_DUPFD_CLOEXEC, 0), std::move(name), true);
  errno = EBADF;
  copy.check((fcntl(*descriptor_, F_GETFL) & O_ACCMODE) == O_RDONLY ? -1 : 0);
  return copy;
}

}  // namespace pfsolve
