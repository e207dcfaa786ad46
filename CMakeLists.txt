cmake_minimum_required(VERSION 3.18)
project(rdmood VERSION 0.2.0 LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
option(RDMOOD_PORTABLE "Build for any processor of this architecture, not just this one" OFF)
option(RDMOOD_WERROR "Treat compiler warnings in the sources as errors" OFF)
option(RDMOOD_TESTS "Build the tests, if GoogleTest is found" ON)
set(RDMOOD_LANES "" CACHE STRING "SIMD lanes: 1, 2, 4 or 8; empty for the processor's width")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The default linker takes twenty times as long over deal.II's two hundred libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold RDMOOD_HAS_GOLD)
if(RDMOOD_HAS_GOLD AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "fuse-ld")
  add_link_options(-fuse-ld=gold)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(compatibility/moved_headers.cmake)
include(cmake/processor.cmake)
add_subdirectory(source)
add_subdirectory(benchmarks)

if(RDMOOD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/install.cmake)
