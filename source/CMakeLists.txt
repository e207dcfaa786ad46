add_library(rdmood_options INTERFACE)
target_include_directories(rdmood_options INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${RDMOOD_FORWARDING_DIR}>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compatibility>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(rdmood_options INTERFACE cxx_std_17)
target_link_libraries(rdmood_options INTERFACE MPI::MPI_CXX rdmood_deal_ii)
# None of these hides a NaN or an infinity, which the detectors must see.
target_compile_options(rdmood_options INTERFACE
  -ffp-contract=fast -fno-math-errno -fno-signed-zeros -fno-trapping-math -Wno-psabi ${RDMOOD_MARCH})

add_compile_options(-Wall -Wextra -Wpedantic $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
  $<$<BOOL:${RDMOOD_WERROR}>:-Werror>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc ../compatibility/*.cc)
list(FILTER sources EXCLUDE REGEX "/(app/main|base/detail/checks)\\.cc$")
set(kernel_pattern "/(compatibility/kernels\\.cc|source/((residual|mood|stepping)/.*|steady/steady_(detector|residual)\\.cc|space/batches\\.cc))$")
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX ${kernel_pattern})
list(FILTER sources EXCLUDE REGEX ${kernel_pattern})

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
  elseif(name MATCHES "/(linear_solver|direct_solver|gmres|krylov_vectors)")
    set(group trilinos)
  elseif(name MATCHES "/(adaptation/|bisection/|adapter)")
    set(group adaptation)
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

# All that does not depend on the number of lanes. Only this part uses deal.II.
function(add_setup name)
  add_library(${name} OBJECT ${sources})
  compile_in_groups(${name})
  target_link_libraries(${name} PUBLIC rdmood_options PRIVATE nlohmann_json::nlohmann_json)
  target_include_directories(${name} SYSTEM PRIVATE ${GMSH_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
  target_compile_definitions(${name} PRIVATE RDMOOD_VERSION="${PROJECT_VERSION}")
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O2>)
endfunction()
add_setup(rdmood_setup)

# The kernels for one number of lanes, joined with a set-up. More arguments go to add_library.
function(add_solver_library name setup lanes)
  add_library(${name} ${ARGN} ${kernel_sources} base/detail/checks.cc $<TARGET_OBJECTS:${setup}>)
  compile_in_groups(${name})
  target_compile_definitions(${name} PRIVATE RDMOOD_CHECKS=$<CONFIG:Debug>)
  target_link_libraries(${name} PUBLIC rdmood_options
    PRIVATE ${GMSH_LIBRARY} ${MUPARSER_LIBRARY} Boost::program_options ${CMAKE_DL_LIBS})
  # Without these, GCC copies arrays of packs in 16-byte pieces, and then stalls on reading them.
  target_compile_options(${name} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=4096>
    $<$<BOOL:${RDMOOD_HAS_MOVE_MAX}>:-mmove-max=512$<SEMICOLON>-mstore-max=512>)
  if(lanes)
    target_compile_definitions(${name} PUBLIC RDMOOD_LANES=${lanes})
  endif()
endfunction()

# The library and the program.
function(add_solver name lanes)
  add_solver_library(${name}_library rdmood_setup "${lanes}" STATIC ${ARGN})
  set_target_properties(${name}_library PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${name})
  add_executable(${name} ${ARGN} app/main.cc)
  target_link_libraries(${name} PRIVATE ${name}_library)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()
add_solver(rdmood "${RDMOOD_LANES}")

# The whole solver again for each higher level. The program loads one at its start.
foreach(level ${RDMOOD_HIGHER_LEVELS})
  set(name rdmood-x86-64-v${level})
  add_setup(${name}_setup)
  add_solver_library(${name} ${name}_setup "${RDMOOD_LANES}" MODULE)
  foreach(target ${name} ${name}_setup)
    target_compile_options(${target} PRIVATE -march=x86-64-v${level} -fno-semantic-interposition)
    target_compile_definitions(${target} PRIVATE RDMOOD_VECTOR_BITS=RDMOOD_VECTOR_BITS_HERE)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  endforeach()
  target_link_options(${name} PRIVATE LINKER:-Bsymbolic-functions)
  add_dependencies(rdmood ${name})
  install(TARGETS ${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/rdmood)
endforeach()
if(RDMOOD_HIGHER_LEVELS)
  list(JOIN RDMOOD_HIGHER_LEVELS "," levels)
  target_compile_definitions(rdmood PRIVATE RDMOOD_HIGHER_LEVELS=${levels})
  file(RELATIVE_PATH modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/rdmood)
  set_property(TARGET rdmood APPEND PROPERTY BUILD_RPATH ${CMAKE_CURRENT_BINARY_DIR})
  set_property(TARGET rdmood APPEND PROPERTY INSTALL_RPATH $ORIGIN/${modules})
endif()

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
