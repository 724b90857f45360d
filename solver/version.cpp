#include "pfsolve/version.hpp"

namespace pfsolve {

std::string_view version() { return PFSOLVE_VERSION; }

}  // namespace pfsolve
