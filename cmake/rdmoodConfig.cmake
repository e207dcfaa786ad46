# Defines the target rdmood::rdmood.
include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
find_dependency(Boost COMPONENTS program_options)
include(${CMAKE_CURRENT_LIST_DIR}/rdmoodTargets.cmake)
