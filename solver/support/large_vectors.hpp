#pragma once

#include "pfsolve/solver/types.hpp"

/// The memory and the threads of vectors that are as long as the rows or the weights.
namespace pfsolve {

/// Whether so many numbers fill a huge page. Smaller vectors are kept for their next use.
inline bool is_large(Index size) { return size >= Index{1} << 18; }

/// For new memory. Huge pages take fewer faults to fill, and far fewer misses of the TLB when
/// entries are read at random.
void ask_for_huge_pages(void* first, std::size_t bytes);

/// Resizes a vector, and asks for huge pages if it is new and large.
Vector& resize_large(Vector& vector, Index size);

/// Sets a vector to another, or to zeros. Threads share out the first touch of its pages, which
/// takes longer than the writing.
void copy_large(const Vector& from, Vector& to, int threads);
void zero_large(Vector& vector, Index size, int threads);

/// Empties a large vector, and gives its memory back to the system.
void release_large(Vector& vector);

/// If a large vector is all zeros, it takes no memory until it is next written.
void release_if_zero(Vector& vector);

/// While it lives, this thread's operations on large vectors may use so many threads. That spares
/// every set and step from passing the number on, and changes no bit.
class VectorThreads {
 public:
  explicit VectorThreads(int threads);
  VectorThreads(const VectorThreads&) = delete;
  VectorThreads& operator=(const VectorThreads&) = delete;
  ~VectorThreads();

  /// 1 if there is none.
  static int count();

 private:
  int before_;
};

/// As in vectors.hpp, which calls them for large vectors.
double dot_large(const Vector& a, const Vector& b);
double max_abs_large(const Vector& vector);
void combine_large(double a, const Vector& x, double b, const Vector& y, Vector& out);

}  // namespace pfsolve
