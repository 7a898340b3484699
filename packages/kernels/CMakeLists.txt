rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(basics
  Collective.cpp
  CpuDispatch.cpp
  HostThreads.cpp
  HugePages.cpp
  PrivateRandomNumbers.cpp
  TpetraKernels.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" Solvers.cpp TiledPass.cpp)
