#include "solver/support/large_vectors.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "solver/support/strips.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// For the whole pages of this size within the vector.
void advise(Vector& vector, std::size_t page, int advice) {
  void* first = vector.data();
  std::size_t bytes = vector.size() * sizeof(double);
  if (std::align(page, page, first, bytes) != nullptr) madvise(first, bytes / page * page, advice);
}

/// The heap's pages read as zeros once they are dropped.
void drop_pages(Vector& vector) {
  advise(vector, static_cast<std::size_t>(sysconf(_SC_PAGESIZE)), MADV_DONTNEED);
}

}  // namespace

Vector& resize_large(Vector& vector, Index size) {
  if (vector.size() == size) return vector;
  vector.resize(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  advise(vector, kHugePage, MADV_HUGEPAGE);
#endif
  return vector;
}

void copy_large(const Vector& from, Vector& to, int threads) {
  resize_large(to, from.size());
  for_strips(to.size(), threads,
             [&](Index first, Index count) { std::copy_n(&from[first], count, &to[first]); });
}

void zero_large(Vector& vector, Index size, int threads) {
  resize_large(vector, size);
  for_strips(size, threads,
             [&](Index first, Index count) { std::fill_n(&vector[first], count, 0.0); });
}

// The heap would keep them, and a vector that is a few entries longer cannot take their place.
void release_large(Vector& vector) {
  if (!is_large(vector.size())) return;
  drop_pages(vector);
  vector.resize(0);
}

void release_if_zero(Vector& vector) {
  if (is_large(vector.size()) && max_abs(vector) == 0) drop_pages(vector);
}

}  // namespace pfsolve
