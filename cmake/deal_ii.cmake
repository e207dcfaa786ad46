# Defines the target rdmood_deal_ii: deal.II's headers, definitions and libraries. It leaves out
# the optimisation flags that deal_ii_setup_target and dealii::dealii would put on the kernels.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})

set(missing_features "")
foreach(feature MPI METIS P4EST HDF5 ZLIB TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features DEAL_II_WITH_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  message(FATAL_ERROR "rdmood needs a deal.II that was built with ${missing_features}. "
    "The one in ${DEAL_II_PATH} was not; set DEAL_II_DIR to another.")
endif()

set(RDMOOD_DEAL_II_BUILD Release)
if(NOT "RELEASE" IN_LIST DEAL_II_BUILD_TYPES)
  set(RDMOOD_DEAL_II_BUILD Debug)
endif()
string(TOUPPER ${RDMOOD_DEAL_II_BUILD} flavour)

add_library(rdmood_deal_ii INTERFACE)
if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.5)
  target_link_libraries(rdmood_deal_ii INTERFACE ${DEAL_II_TARGET_${flavour}})
else()
  set(definitions ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
  # deal.II does not need it, and it would turn off the assertions of a project that uses rdmood.
  list(REMOVE_ITEM definitions NDEBUG)
  target_compile_definitions(rdmood_deal_ii INTERFACE ${definitions})
  target_include_directories(rdmood_deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_link_libraries(rdmood_deal_ii INTERFACE ${DEAL_II_LIBRARIES_${flavour}})
endif()
