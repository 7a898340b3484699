rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(direct DirectCandidate.cpp DirectFactors.cpp)
if(NOT TARGET RBiCG::MUMPS)
  return()
endif()

rbicg_tpetra_sources(direct
  DirectSolver.cpp
  Dissection.cpp
  Factorizer.cpp
  Mumps.cpp
  SweptFactors.cpp)
rbicg_tpetra_uses(MUMPS)
if(TARGET RBiCG::METIS)
  rbicg_tpetra_uses(METIS)
endif()
if(TARGET RBiCG::SUPERLU)
  # Its header declares the BLAS, and defines macros with everyday names.
  rbicg_tpetra_sources("" SuperLu.cpp)
  rbicg_tpetra_uses(SUPERLU)
endif()
