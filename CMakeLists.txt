cmake_minimum_required(VERSION 3.21)
# C is for Trilinos's and MPI's package files.
project(RBiCG VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Recycling BiCG for Trilinos Belos")

option(RBiCG_BUILD_TOOLS "Build the io, gallery and irka libraries and the driver; inside another \
project, as far as their dependencies are found" ON)
option(RBiCG_BUILD_TESTS "Build the tests and examples, if GoogleTest is found"
  ${PROJECT_IS_TOP_LEVEL})
option(RBiCG_BUILD_PYTHON "Build the Python module, if Python and pybind11 are found"
  ${PROJECT_IS_TOP_LEVEL})
option(RBiCG_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})
option(RBiCG_WARNINGS_AS_ERRORS "Compile RBiCG's own sources with -Werror" OFF)

set(RBiCG_DATA_DIR "${RBiCG_SOURCE_DIR}/../shared/data" CACHE PATH
  "Public matrices for the tests and the benchmark; what reads them is skipped without it")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/RBiCGTrilinos.cmake)
include(cmake/RBiCGFunctions.cmake)
rbicg_import_trilinos()
if(RBiCG_TRILINOS_PROBLEM)
  message(FATAL_ERROR "${RBiCG_TRILINOS_PROBLEM}")
endif()

add_subdirectory(src)
add_subdirectory(packages)

if(RBiCG_INSTALL)
  include(cmake/RBiCGInstall.cmake)
endif()

if(RBiCG_BUILD_TESTS AND TARGET RBiCG::io)
  find_package(GTest CONFIG)
  if(TARGET GTest::gmock)
    enable_testing()
    add_subdirectory(test)
  else()
    message(STATUS "RBiCG: no GoogleTest and GoogleMock, so no tests")
  endif()
endif()
