add_executable(pfsolve-timer timer.cpp)
pfsolve_configure(pfsolve-timer)
target_link_libraries(pfsolve-timer PRIVATE pfsolve-core fmt::fmt)
