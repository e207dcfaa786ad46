# A project of its own, which test_install.py builds against the installed package.
cmake_minimum_required(VERSION 3.18)
project(outside LANGUAGES CXX)

find_package(rdmood REQUIRED)
find_package(GTest REQUIRED)

# Only to save time. doc/example is tested with the default linker.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold HAS_GOLD)
if(HAS_GOLD)
  add_link_options(-fuse-ld=gold)
endif()

foreach(name element released_headers)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE rdmood::rdmood GTest::gtest)
endforeach()

# Some of its functions work on a model that the caller has opened in Gmsh.
find_library(GMSH_LIBRARY gmsh REQUIRED)
set(name released_headers_755742e)
add_executable(${name} ${name}.cc ${name}_runs.cc ${name}_schemes.cc)
target_link_libraries(${name} PRIVATE rdmood::rdmood GTest::gtest ${GMSH_LIBRARY})
