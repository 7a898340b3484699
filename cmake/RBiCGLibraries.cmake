# The kind of RBiCG's own libraries, and the optional ones that they use.

# A static Trilinos need not be position-independent, and then fits into no shared library.
set(shared ON)
if(DEFINED Trilinos_BUILD_SHARED_LIBS AND NOT Trilinos_BUILD_SHARED_LIBS)
  set(shared OFF)
endif()
option(RBiCG_SHARED_LIBS "Build shared libraries; the default is the kind of Trilinos's" ${shared})

option(RBiCG_WITH_MUMPS "Offer direct factors, if MUMPS is found" ON)
option(RBiCG_WITH_SUPERLU "Use SuperLU for direct factors on one rank, if it is found" ON)
option(RBiCG_WITH_CHOLMOD "Use CHOLMOD, which is under the GPL, for definite matrices, if it is found" ON)
option(RBiCG_WITH_KLU "Use KLU for direct factors that hardly fill in, if it is found" ON)
option(RBiCG_WITH_HYPRE "Build multigrid levels with hypre, if it is found" ON)
option(RBiCG_WITH_MUELU "Build multigrid levels with MueLu, if Trilinos has it" ON)

include(CheckCXXSourceCompiles)

# Sets `problem` unless the header meets the condition, which the compiler evaluates.
function(rbicg_require_of_header name header condition complaint)
  set(CMAKE_REQUIRED_INCLUDES "${RBiCG_${name}_INCLUDE_DIR}")
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  # The user may point to another installation at any time.
  unset(rbicg_holds CACHE)
  check_cxx_source_compiles("#include <${header}>\n${condition}\n" rbicg_holds)
  if(NOT rbicg_holds)
    set(problem "${complaint}" PARENT_SCOPE)
  endif()
endfunction()

function(rbicg_check_SUPERLU)
  rbicg_require_of_header(SUPERLU slu_ddefs.h "static_assert(sizeof(int_t) == sizeof(int), \"\");"
    "it has 64-bit indices")
  set(problem "${problem}" PARENT_SCOPE)
endfunction()

function(rbicg_check_HYPRE)
  rbicg_require_of_header(HYPRE HYPRE_config.h "#ifdef HYPRE_SEQUENTIAL\n#error\n#endif"
    "it was built without MPI")
  # An older one frees the array that gives it the rows of each rank.
  rbicg_require_of_header(HYPRE HYPRE_config.h "static_assert(HYPRE_RELEASE_NUMBER >= 22201, \"\");"
    "it is older than 2.22.1")
  set(problem "${problem}" PARENT_SCOPE)
endfunction()

# A sequential MUMPS has the same headers, and stubs in the place of MPI: in libmpiseq, or in itself.
function(rbicg_check_MUMPS)
  rbicg_require_of_header(MUMPS mumps_c_types.h
    "static_assert(sizeof(MUMPS_INT) == sizeof(int), \"\");" "it has 64-bit indices")
  foreach(library "${RBiCG_DMUMPS_LIBRARY}" "${RBiCG_MUMPS_COMMON_LIBRARY}")
    cmake_path(GET library PARENT_PATH folder)
    if(library MATCHES "\\${CMAKE_STATIC_LIBRARY_SUFFIX}$")
      file(GLOB stubs "${folder}/libmpiseq.*")
      set(table "")
    else()
      file(STRINGS "${library}" stubs REGEX "libmpiseq" LIMIT_COUNT 1)
      set(table --dynamic)
    endif()
    execute_process(COMMAND "${CMAKE_NM}" ${table} --defined-only "${library}"
      OUTPUT_VARIABLE symbols ERROR_QUIET)
    if(stubs OR symbols MATCHES " mpi_allreduce_")
      set(problem "it is sequential, and would hang on several ranks")
    endif()
  endforeach()
  set(problem "${problem}" PARENT_SCOPE)
endfunction()

# Sets `folders` to where the libraries that go with these headers can be. A search of all the usual
# places could pair them with those of another installation.
function(rbicg_library_folders headers)
  cmake_path(CONVERT "$ENV{CMAKE_LIBRARY_PATH}" TO_CMAKE_PATH_LIST from_environment)
  set(folders ${CMAKE_LIBRARY_PATH} ${from_environment})
  string(REGEX REPLACE "^(.*)/include(/.*)?$" "\\1" prefix "${headers}")
  # Fedora keeps what is built with MPI in <prefix>/lib64/openmpi/lib. Its headers are in
  # <prefix>/include/openmpi-x86_64, or are those of the sequential build.
  if(headers MATCHES "/include/([^/-]+)-[^/]+(/.*)?$")
    list(APPEND folders "${prefix}/lib64/${CMAKE_MATCH_1}" "${prefix}/lib/${CMAKE_MATCH_1}")
  endif()
  foreach(library IN LISTS MPI_CXX_LIBRARIES)
    cmake_path(GET library PARENT_PATH folder)
    string(FIND "${folder}" "${prefix}/lib" position)
    if(position EQUAL 0)
      list(APPEND folders "${folder}")
    endif()
  endforeach()
  set(folders ${folders} "${prefix}" "${headers}/.." PARENT_SCOPE)
endfunction()

# Defines RBiCG::<name> if the header and all of the libraries are found in one installation, and
# pass rbicg_check_<name>() if there is one. Otherwise it says why not.
function(rbicg_find_library name header)
  string(TOLOWER ${name} folder)
  find_path(RBiCG_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${folder} suitesparse
    HINTS ${Trilinos_TPL_INCLUDE_DIRS} ${MPI_CXX_INCLUDE_DIRS})
  set(headers "${RBiCG_${name}_INCLUDE_DIR}")
  if(NOT headers)
    message(STATUS "RBiCG: ${name} is left out: ${header} was not found")
    return()
  endif()
  rbicg_library_folders("${headers}")
  set(libraries "")
  set(problem "")
  foreach(library IN LISTS ARGN)
    string(TOUPPER ${library} variable)
    find_library(RBiCG_${variable}_LIBRARY ${library} NO_DEFAULT_PATH
      PATHS ${folders} PATH_SUFFIXES lib/${CMAKE_LIBRARY_ARCHITECTURE} lib64 lib)
    list(APPEND libraries "${RBiCG_${variable}_LIBRARY}")
    if(NOT RBiCG_${variable}_LIBRARY)
      set(problem "its installation has no library ${library}; set RBiCG_${variable}_LIBRARY")
    endif()
  endforeach()
  if(NOT problem AND COMMAND rbicg_check_${name})
    cmake_language(CALL rbicg_check_${name})
  endif()
  if(problem)
    message(STATUS "RBiCG: the ${name} of ${headers} is left out: ${problem}")
    return()
  endif()
  add_library(RBiCG::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(RBiCG::${name} INTERFACE "${headers}")
  target_link_libraries(RBiCG::${name} INTERFACE ${libraries})
endfunction()

rbicg_find_library(METIS metis.h metis)
rbicg_find_library(MATIO matio.h matio)
if(RBiCG_WITH_MUMPS AND TARGET MPI::MPI_CXX)
  rbicg_find_library(MUMPS zmumps_c.h dmumps zmumps smumps cmumps mumps_common)
endif()
if(RBiCG_WITH_SUPERLU)
  rbicg_find_library(SUPERLU slu_ddefs.h superlu)
endif()
if(RBiCG_WITH_CHOLMOD)
  rbicg_find_library(CHOLMOD cholmod.h cholmod)
endif()
if(RBiCG_WITH_KLU)
  rbicg_find_library(KLU klu.h klu)
endif()
if(RBiCG_WITH_HYPRE AND TARGET MPI::MPI_CXX)
  rbicg_find_library(HYPRE _hypre_parcsr_ls.h HYPRE)
endif()
