cmake_minimum_required(VERSION 3.18)
project(run_case LANGUAGES CXX)

find_package(rdmood REQUIRED)
add_executable(run_case run_case.cc)
target_link_libraries(run_case PRIVATE rdmood::rdmood)
