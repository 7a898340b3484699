# The kind of RBiCG's own libraries, and the optional ones behind direct factors and multigrid.

# A static Trilinos need not be position-independent, and then fits into no shared library.
set(shared ON)
if(DEFINED Trilinos_BUILD_SHARED_LIBS AND NOT Trilinos_BUILD_SHARED_LIBS)
  set(shared OFF)
endif()
option(RBiCG_SHARED_LIBS "Build shared libraries; the default is the kind of Trilinos's" ${shared})

option(RBiCG_WITH_MUMPS "Offer direct factors, if MUMPS is found" ON)
option(RBiCG_WITH_SUPERLU "Use SuperLU for direct factors on one rank, if it is found" ON)
option(RBiCG_WITH_HYPRE "Build multigrid levels with hypre, if it is found" ON)
option(RBiCG_WITH_MUELU "Build multigrid levels with MueLu, if Trilinos has it" ON)

# Defines RBiCG::<name> if the header and all of the libraries are found.
function(rbicg_find_library name header)
  string(TOLOWER ${name} folder)
  find_path(RBiCG_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${folder}
    HINTS ${Trilinos_TPL_INCLUDE_DIRS})
  set(libraries "")
  foreach(library IN LISTS ARGN)
    string(TOUPPER ${library} variable)
    find_library(RBiCG_${variable}_LIBRARY ${library})
    list(APPEND libraries "${RBiCG_${variable}_LIBRARY}")
  endforeach()
  if(NOT RBiCG_${name}_INCLUDE_DIR OR libraries MATCHES "-NOTFOUND")
    message(STATUS "RBiCG: ${name} was not found")
    return()
  endif()
  add_library(RBiCG::${name} INTERFACE IMPORTED)
  target_include_directories(RBiCG::${name} INTERFACE "${RBiCG_${name}_INCLUDE_DIR}")
  target_link_libraries(RBiCG::${name} INTERFACE ${libraries})
endfunction()

rbicg_find_library(METIS metis.h metis)
if(RBiCG_WITH_MUMPS AND TARGET MPI::MPI_CXX)
  rbicg_find_library(MUMPS zmumps_c.h dmumps zmumps mumps_common)
endif()
if(RBiCG_WITH_SUPERLU)
  rbicg_find_library(SUPERLU slu_ddefs.h superlu)
endif()
if(RBiCG_WITH_HYPRE AND TARGET MPI::MPI_CXX)
  rbicg_find_library(HYPRE _hypre_parcsr_ls.h HYPRE)
endif()
