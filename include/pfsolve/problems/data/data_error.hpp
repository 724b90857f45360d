#pragma once

#include <stdexcept>

namespace pfsolve {

/// Bad data, or a file that cannot be read or written. The message names the cause.
class DataError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pfsolve
