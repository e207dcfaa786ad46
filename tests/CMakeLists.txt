# As in deal.II, a test is named folder/file.mpirun=N. Its harness serves only regression/:
# it would compile each unit test on its own.
find_package(GTest QUIET)
find_program(RDMOOD_PYTHON python3 HINTS /usr/bin)
if(NOT GTest_FOUND OR NOT RDMOOD_PYTHON)
  message(STATUS "GoogleTest or Python is missing, so there are no tests.")
  return()
endif()

set(environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_mpi_yield_when_idle=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
  RDMOOD=$<TARGET_FILE:rdmood> RDMOOD_CHECKED=$<TARGET_FILE:rdmood_checked>
  RDMOOD_BUILD=${PROJECT_BINARY_DIR} MPIEXEC=${MPIEXEC_EXECUTABLE})
# Each test gets a folder of its own: an mpirun that ends removes a shared one under the others.
set(mpi_folder OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/mpi)

add_subdirectory(regression)

file(GLOB unit_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cc)
list(FILTER unit_tests EXCLUDE REGEX "^regression/")
add_executable(rdmood_tests main.cc ${unit_tests})
target_link_libraries(rdmood_tests PRIVATE rdmood_library GTest::gtest)
target_include_directories(rdmood_tests PRIVATE .)
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(rdmood_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
  target_compile_options(rdmood_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
target_compile_definitions(rdmood_tests PRIVATE RDMOOD_TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_options(rdmood_tests PRIVATE -O1 -Wall -Wextra -Wno-maybe-uninitialized)

# The suite in folder/file.cc is folder_file. A first line "// mpirun: 1 3" sets its rank counts.
foreach(file ${unit_tests})
  string(REPLACE ".cc" "" name ${file})
  string(REPLACE "/" "_" suite ${name})
  file(STRINGS ${file} line LIMIT_COUNT 1 REGEX "^// mpirun:")
  string(REGEX MATCHALL "[0-9]+" rank_counts "${line}")
  if(NOT rank_counts)
    set(rank_counts 1)
  endif()
  foreach(ranks ${rank_counts})
    set(launcher "")
    if(ranks GREATER 1)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
    endif()
    add_test(NAME ${name}.mpirun=${ranks}
      COMMAND ${launcher} $<TARGET_FILE:rdmood_tests> --gtest_filter=${suite}.*)
    set_tests_properties(${name}.mpirun=${ranks} PROPERTIES PROCESSORS ${ranks}
      ENVIRONMENT "${environment};${mpi_folder}/${suite}_${ranks}"
      FAIL_REGULAR_EXPRESSION "Running 0 tests" TIMEOUT 900)
  endforeach()
endforeach()

function(add_whole_runs name processors)
  add_test(NAME runs/${name} COMMAND ${RDMOOD_PYTHON} -m pytest -q -p no:cacheprovider ${ARGN})
  set_tests_properties(runs/${name} PROPERTIES PROCESSORS ${processors}
    ENVIRONMENT "${environment};${mpi_folder}/${name}" TIMEOUT 10000)
endfunction()

file(GLOB whole_runs CONFIGURE_DEPENDS runs/test_*.py)
foreach(file ${whole_runs})
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE "test_" "" name ${name})
  add_whole_runs(${name} 1 -m "not mpi" ${file})
endforeach()
# Ranks that share their cores with another test wait a time slice for every message.
add_whole_runs(mpi 3 -m mpi ${whole_runs})
