# Finds what the build is for: RDMOOD_MARCH, its flag; and RDMOOD_HIGHER_LEVELS, the levels of
# x86-64 that a portable build holds a further solver for.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native RDMOOD_HAS_MARCH_NATIVE)
check_cxx_compiler_flag(-mmove-max=512 RDMOOD_HAS_MOVE_MAX)
set(RDMOOD_MARCH "")
if(RDMOOD_HAS_MARCH_NATIVE AND NOT RDMOOD_PORTABLE)
  set(RDMOOD_MARCH -march=native)
endif()

separate_arguments(given_flags UNIX_COMMAND "${CMAKE_CXX_FLAGS}")
execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${given_flags} ${RDMOOD_MARCH} -dM -E -x c++ /dev/null
  OUTPUT_VARIABLE macros)

set(RDMOOD_VECTOR_BITS 128)
if(macros MATCHES "__AVX512F__")
  set(RDMOOD_VECTOR_BITS 512)
elseif(macros MATCHES "__AVX__")
  set(RDMOOD_VECTOR_BITS 256)
endif()
string(STRIP "${CMAKE_CXX_FLAGS} ${RDMOOD_MARCH}" RDMOOD_PROCESSOR_FLAGS)
if(NOT RDMOOD_PROCESSOR_FLAGS)
  set(RDMOOD_PROCESSOR_FLAGS "no -march")
endif()
configure_file(${CMAKE_CURRENT_LIST_DIR}/build_flags.h.in
  ${RDMOOD_FORWARDING_DIR}/rdmood/base/build_flags.h @ONLY)

set(RDMOOD_HIGHER_LEVELS "")
if(RDMOOD_PORTABLE AND macros MATCHES "__x86_64__" AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(levels 2 3 4)
  set(marks __SSE4_2__ __AVX2__ __AVX512VL__)
  foreach(level mark IN ZIP_LISTS levels marks)
    if(NOT macros MATCHES ${mark})
      list(APPEND RDMOOD_HIGHER_LEVELS ${level})
    endif()
  endforeach()
endif()

# To ccache, -march=native is the same everywhere, and a shared home has several processors.
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  string(MD5 processor "${macros}")
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_NAMESPACE=${processor} ${CCACHE})
endif()
