cmake_minimum_required(VERSION 3.22)
project(pfsolve VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Projection-free solver for constrained stochastic optimisation")

option(PFSOLVE_BUILD_CLI "Build the pfsolve program" ${PROJECT_IS_TOP_LEVEL})
option(PFSOLVE_BUILD_TESTS "Build the tests, examples and benchmarks" OFF)
option(PFSOLVE_WERROR "Treat compiler warnings as errors" OFF)
option(PFSOLVE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

include(cmake/Settings.cmake)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED)
find_package(Boost REQUIRED CONFIG COMPONENTS iostreams)
find_package(hwy 1.0 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(Spectra 1.0 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS solver/*.cpp problems/*.cpp)
add_library(pfsolve-core STATIC ${sources})
add_library(pfsolve::pfsolve ALIAS pfsolve-core)
pfsolve_configure(pfsolve-core)
target_compile_features(pfsolve-core PUBLIC cxx_std_20)
target_include_directories(pfsolve-core PUBLIC include)
target_link_libraries(pfsolve-core
  PUBLIC Eigen3::Eigen
  PRIVATE OpenMP::OpenMP_CXX Boost::iostreams hwy::hwy Spectra::Spectra fmt::fmt
          nlohmann_json::nlohmann_json)
set_source_files_properties(solver/version.cpp
  PROPERTIES COMPILE_DEFINITIONS PFSOLVE_VERSION="${PROJECT_VERSION}")
pfsolve_mark_simd_sources(${sources})

if(PFSOLVE_BUILD_CLI)
  add_subdirectory(cli)
endif()

if(PFSOLVE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
  add_subdirectory(bench)
endif()
