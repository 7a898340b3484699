rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(basics
  BlasThreads.cpp
  Collective.cpp
  CoreShare.cpp
  CpuDispatch.cpp
  HugePages.cpp
  KernelChoice.cpp
  PrivateRandomNumbers.cpp
  TpetraKernels.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" Solvers.cpp TiledPass.cpp)
target_link_libraries(rbicg_tpetra PRIVATE ${CMAKE_DL_LIBS})

# This file alone needs OpenMP, and only where Kokkos has no threads of its own.
rbicg_tpetra_sources("" HostThreads.cpp)
option(RBiCG_WITH_OPENMP "Run on OpenMP's threads where Kokkos has none" ON)
if(RBiCG_WITH_OPENMP)
  find_package(OpenMP QUIET COMPONENTS CXX)
endif()
if(RBiCG_WITH_OPENMP AND OpenMP_CXX_FOUND)
  set_source_files_properties(src/HostThreads.cpp TARGET_DIRECTORY rbicg_tpetra
    PROPERTIES COMPILE_FLAGS "${OpenMP_CXX_FLAGS}")
  target_link_libraries(rbicg_tpetra PRIVATE ${OpenMP_CXX_LIBRARIES})
  set(RBiCG_HAS_THREADS ON CACHE INTERNAL "")
else()
  message(STATUS "RBiCG: OpenMP is left out, so the only threads are Kokkos's")
  set(RBiCG_HAS_THREADS OFF CACHE INTERNAL "")
endif()
