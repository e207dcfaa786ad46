add_library(rdmood_options INTERFACE)
target_include_directories(rdmood_options INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${RDMOOD_FORWARDING_DIR}>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compatibility>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(rdmood_options INTERFACE cxx_std_17)
target_link_libraries(rdmood_options INTERFACE MPI::MPI_CXX rdmood_deal_ii)
# None of these hides a NaN or an infinity, which the detectors must see.
target_compile_options(rdmood_options INTERFACE
  -ffp-contract=fast -fno-math-errno -fno-signed-zeros -fno-trapping-math -Wno-psabi)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native RDMOOD_HAS_MARCH_NATIVE)
check_cxx_compiler_flag(-mmove-max=512 RDMOOD_HAS_MOVE_MAX)
if(RDMOOD_HAS_MARCH_NATIVE AND NOT RDMOOD_PORTABLE)
  target_compile_options(rdmood_options INTERFACE -march=native)
endif()

add_compile_options(-Wall -Wextra -Wpedantic $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
  $<$<BOOL:${RDMOOD_WERROR}>:-Werror>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc ../compatibility/*.cc)
list(FILTER sources EXCLUDE REGEX "/(app/main|base/detail/checks)\\.cc$")
set(kernel_pattern "/(compatibility/kernels\\.cc|source/((residual|mood|stepping)/.*|steady/steady_(detector|residual)\\.cc|space/batches\\.cc))$")
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX ${kernel_pattern})
list(FILTER sources EXCLUDE REGEX ${kernel_pattern})

# All that does not depend on the number of lanes. Only this part uses deal.II.
add_library(rdmood_setup OBJECT ${sources})
target_link_libraries(rdmood_setup PUBLIC rdmood_options PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(rdmood_setup SYSTEM PRIVATE ${GMSH_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
target_compile_definitions(rdmood_setup PRIVATE RDMOOD_VERSION="${PROJECT_VERSION}")
target_compile_options(rdmood_setup PRIVATE $<$<CONFIG:Release>:-O2>)

# Much of the compile time goes on headers, so files that need the same ones are compiled together.
# A large kernel stays alone. -DCMAKE_UNITY_BUILD=OFF rebuilds one changed file sooner.
foreach(file ${sources} ${kernel_sources})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${file})
  file(STRINGS ${file} uses_deal_ii REGEX "^#include <deal.II/")
  if(uses_deal_ii)
    set(group deal_ii)
  elseif(name MATCHES "^source/(mood)/|^source/stepping/(s|detail)")
    set(group "control_${CMAKE_MATCH_1}")
  elseif(file IN_LIST kernel_sources)
    continue()
  elseif(name MATCHES "^compatibility/|^source/(output|restart)/")
    set(group files)
  elseif(name MATCHES "^source/(app|space|steady|mesh/formats|mesh)/")
    string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_1} group)
  else()
    set(group input)
  endif()
  set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group})
endforeach()

function(compile_in_groups target)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # It takes the included sources for headers.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()
compile_in_groups(rdmood_setup)

# The library and the program for one number of lanes.
function(add_solver name lanes)
  add_library(${name}_library STATIC ${ARGN} ${kernel_sources} base/detail/checks.cc
    $<TARGET_OBJECTS:rdmood_setup>)
  compile_in_groups(${name}_library)
  target_compile_definitions(${name}_library PRIVATE RDMOOD_CHECKS=$<CONFIG:Debug>)
  set_target_properties(${name}_library PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${name})
  target_link_libraries(${name}_library PUBLIC rdmood_options
    PRIVATE ${GMSH_LIBRARY} ${MUPARSER_LIBRARY} Boost::program_options)
  # Without these, GCC copies arrays of packs in 16-byte pieces, and then stalls on reading them.
  target_compile_options(${name}_library PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=4096>
    $<$<BOOL:${RDMOOD_HAS_MOVE_MAX}>:-mmove-max=512$<SEMICOLON>-mstore-max=512>)
  if(lanes)
    target_compile_definitions(${name}_library PUBLIC RDMOOD_LANES=${lanes})
  endif()

  add_executable(${name} ${ARGN} app/main.cc)
  target_link_libraries(${name} PRIVATE ${name}_library)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

add_solver(rdmood "${RDMOOD_LANES}")
# It asserts the invariants, as a debug build does. Its switch hides the library's own.
add_library(rdmood_checks OBJECT base/detail/checks.cc)
target_link_libraries(rdmood_checks PRIVATE rdmood_options)
target_compile_definitions(rdmood_checks PRIVATE RDMOOD_CHECKS=1)
add_executable(rdmood_checked app/main.cc)
target_link_libraries(rdmood_checked PRIVATE rdmood_checks rdmood_library)
set_target_properties(rdmood_checked PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# These need not be fast.
set_source_files_properties(residual/detail/invariants.cc ../compatibility/kernels.cc
  PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(base/detail/checks.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# For the benchmark. Given one lane, the compiler vectorises across a point's variables by itself.
add_solver(rdmood_one_lane 1 EXCLUDE_FROM_ALL)
add_solver(rdmood_one_lane_scalar 1 EXCLUDE_FROM_ALL)
target_compile_options(rdmood_one_lane_scalar_library PRIVATE -fno-tree-vectorize)
