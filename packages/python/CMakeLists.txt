# Debian's own Python is the one that has Debian's NumPy and SciPy.
if(NOT Python3_EXECUTABLE AND EXISTS /etc/debian_version AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python to build the module for")
endif()
find_package(Python3 3.11 QUIET COMPONENTS Interpreter Development.Module)
find_path(RBiCG_PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT Python3_FOUND OR NOT RBiCG_PYBIND11_INCLUDE_DIR)
  message(STATUS "RBiCG: without Python's headers and pybind11, the Python module is not built")
  return()
endif()

set(RBiCG_PYTHON "${Python3_EXECUTABLE}" CACHE INTERNAL "For the tests")

Python3_add_library(rbicg_python MODULE WITH_SOABI
  src/Arrays.cpp
  src/Factors.cpp
  src/ImportedMatrix.cpp
  src/Module.cpp
  src/Mpi.cpp
  src/Parameters.cpp
  src/Reduction.cpp
  src/Runtime.cpp
  src/Solver.cpp
  src/Worker.cpp)
find_package(Threads REQUIRED)
target_include_directories(rbicg_python SYSTEM PRIVATE "${RBiCG_PYBIND11_INCLUDE_DIR}")
target_link_libraries(rbicg_python PRIVATE rbicg_frontend Threads::Threads)
rbicg_private_flags(rbicg_python)
# GCC warns of every class that holds one of pybind11's hidden types. Hiding all symbols instead
# would give the module copies of its own of Trilinos's static variables.
target_compile_options(rbicg_python PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-attributes>)

set(RBiCG_PYTHON_INSTALL_DIR lib/python3/dist-packages CACHE STRING
  "Where the Python package is installed, relative to the prefix")
set(package "${RBiCG_BINARY_DIR}/python/rbicg")
file(RELATIVE_PATH to_libraries
  "${CMAKE_INSTALL_PREFIX}/${RBiCG_PYTHON_INSTALL_DIR}/rbicg" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(rbicg_python PROPERTIES
  OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY "${package}"
  INSTALL_RPATH "$ORIGIN/${to_libraries}"
  INSTALL_RPATH_USE_LINK_PATH ON)

set(files __init__.py _arguments.py _arrays.py _callbacks.py _core.pyi _differentiable.py _errors.py
  _forms.py _inverse.py _model.py _operators.py _options.py _parameters.py _process.py _reduction.py
  _request.py _sequence.py _solver.py _statistics.py _threads.py _watched.py jax.py py.typed
  torch.py)
list(TRANSFORM files PREPEND rbicg/)
foreach(file IN LISTS files)
  configure_file(${file} "${package}/../${file}" COPYONLY)
endforeach()

if(RBiCG_INSTALL)
  set(place DESTINATION "${RBiCG_PYTHON_INSTALL_DIR}/rbicg" COMPONENT python)
  install(TARGETS rbicg_python LIBRARY ${place})
  install(FILES ${files} ${place})
  set_property(GLOBAL APPEND PROPERTY RBiCG_INSTALLED_TARGETS rbicg_python)
endif()
