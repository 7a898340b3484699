# Initial cache (cmake -C) for the Trilinos of the `full` profile: OpenMP and complex scalars.

foreach(option
    BUILD_SHARED_LIBS TPL_ENABLE_MPI
    Trilinos_ENABLE_Belos Trilinos_ENABLE_Tpetra Trilinos_ENABLE_Ifpack2
    Trilinos_ENABLE_OpenMP Trilinos_ENABLE_COMPLEX_DOUBLE
    # Paid once here, so that each RBiCG source file compiles in seconds instead of minutes.
    Trilinos_ENABLE_EXPLICIT_INSTANTIATION)
  set(${option} ON CACHE BOOL "")
endforeach()

foreach(option
    Trilinos_ENABLE_Fortran Trilinos_ENABLE_ALL_OPTIONAL_PACKAGES Trilinos_ENABLE_TESTS
    Tpetra_INST_SERIAL
    # Kokkos Kernels would instantiate hundreds of kernels that nothing here calls.
    KokkosKernels_ENABLE_EXPLICIT_INSTANTIATION KokkosKernels_ADD_DEFAULT_ETI
    KokkosKernels_INST_DOUBLE KokkosKernels_INST_COMPLEX_DOUBLE
    KokkosKernels_INST_EXECSPACE_SERIAL KokkosKernels_INST_EXECSPACE_OPENMP)
  set(${option} OFF CACHE BOOL "")
endforeach()

set(CMAKE_BUILD_TYPE Release CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE_OVERRIDE "-O2 -DNDEBUG -w" CACHE STRING "")
