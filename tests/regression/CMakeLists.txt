# deal.II's harness makes a test of each NAME.prm and its NAME.output or NAME.mpirun=N.output.
find_program(NUMDIFF_EXECUTABLE numdiff)
if(NOT NUMDIFF_EXECUTABLE)
  message(STATUS "numdiff is missing, so there are no regression tests.")
  return()
endif()

add_executable(rdmood_regression driver.cc)
target_link_libraries(rdmood_regression PRIVATE rdmood_library)
target_compile_options(rdmood_regression PRIVATE -O1 -Wall -Wextra)

function(pick_up_tests)
  # The harness refuses any build type that deal.II lacks.
  set(CMAKE_BUILD_TYPE ${RDMOOD_DEAL_II_BUILD})
  set(TEST_TARGET rdmood_regression)
  set(NUMDIFF_EXECUTABLE ${CMAKE_CURRENT_SOURCE_DIR}/strict_numdiff)
  deal_ii_pickup_tests()
endfunction()
pick_up_tests()

get_directory_property(tests TESTS)
list(FILTER tests INCLUDE REGEX "^regression/")
set(results "")
foreach(test ${tests})
  get_test_property(${test} WORKING_DIRECTORY folder)
  list(APPEND results ${folder}/output)
  string(MAKE_C_IDENTIFIER ${test} name)
  set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT ${environment} ${mpi_folder}/${name})
  set_property(TEST ${test} APPEND PROPERTY FIXTURES_REQUIRED no_old_results)
  # Each test calls the build tool, and two of those must not share a build folder.
  set_property(TEST ${test} APPEND PROPERTY RESOURCE_LOCK build_folder)
  if(test MATCHES "mpirun=([0-9]+)")
    set_property(TEST ${test} PROPERTY PROCESSORS ${CMAKE_MATCH_1})
  endif()
endforeach()

# The harness would reuse an earlier result, even after the .prm has changed.
add_test(NAME regression/remove_old_results COMMAND ${CMAKE_COMMAND} -E rm -f ${results})
set_tests_properties(regression/remove_old_results PROPERTIES FIXTURES_SETUP no_old_results)

# Rewrites every .output from a run on one rank, so that the other rank counts must agree with it.
# This glob also makes the build notice a new test, which the harness's own does not.
file(GLOB outputs CONFIGURE_DEPENDS *.output)
set(commands "")
foreach(output ${outputs})
  get_filename_component(name ${output} NAME_WE)
  list(APPEND commands COMMAND rdmood_regression ${CMAKE_CURRENT_SOURCE_DIR}/${name}.prm
    COMMAND ${CMAKE_COMMAND} -E copy output ${output})
endforeach()
add_custom_target(regression_outputs ${commands} VERBATIM)
