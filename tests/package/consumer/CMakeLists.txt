# A project outside pfsolve. With SOURCE it fetches pfsolve from there; otherwise it finds it.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(SOURCE)
  include(FetchContent)
  FetchContent_Declare(pfsolve GIT_REPOSITORY ${SOURCE} GIT_TAG main)
  FetchContent_MakeAvailable(pfsolve)
else()
  find_package(pfsolve 0.1 REQUIRED)
endif()
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE pfsolve::pfsolve)
