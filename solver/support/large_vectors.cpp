#include "solver/support/large_vectors.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "solver/support/strips.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

thread_local int vector_threads = 1;

/// For the whole pages of this size within the bytes.
void advise(void* first, std::size_t bytes, std::size_t page, int advice) {
  if (std::align(page, page, first, bytes) != nullptr) madvise(first, bytes / page * page, advice);
}

/// The heap's pages read as zeros once they are dropped.
void drop_pages(Vector& vector) {
  advise(vector.data(), vector.size() * sizeof(double),
         static_cast<std::size_t>(sysconf(_SC_PAGESIZE)), MADV_DONTNEED);
}

}  // namespace

void ask_for_huge_pages([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21;
  advise(first, bytes, kHugePage, MADV_HUGEPAGE);
#endif
}

Vector& resize_large(Vector& vector, Index size) {
  if (vector.size() == size) return vector;
  vector.resize(size);
  ask_for_huge_pages(vector.data(), size * sizeof(double));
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

VectorThreads::VectorThreads(int threads) : before_(std::exchange(vector_threads, threads)) {}

VectorThreads::~VectorThreads() { vector_threads = before_; }

int VectorThreads::count() { return vector_threads; }

double dot_large(const Vector& a, const Vector& b) {
  return sum_strips(a.size(), vector_threads, [&](Index first, Index count) {
    return std::array{simd::dot(&a[first], &b[first], count)};
  })[0];
}

double max_abs_large(const Vector& vector) {
  constexpr Index kPieces = 16;
  std::array<double, kPieces> largest{};
  parallel_for(kPieces, vector_threads, [&](Index k, int /*thread*/) {
    const Index first = vector.size() * k / kPieces;
    largest[k] = simd::max_abs(&vector[first], vector.size() * (k + 1) / kPieces - first);
  });
  return simd::max_abs(largest.data(), kPieces);
}

void combine_large(double a, const Vector& x, double b, const Vector& y, Vector& out) {
  resize_large(out, x.size());
  for_strips(x.size(), vector_threads, [&](Index first, Index count) {
    simd::combine(a, &x[first], b, &y[first], &out[first], count);
  });
}

}  // namespace pfsolve
