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
  PanelPattern.cpp
  ScaledRows.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" Panels.cpp)
# At -O2, GCC does not vectorize loops whose lengths it does not know.
set_source_files_properties(src/Panels.cpp TARGET_DIRECTORY rbicg_tpetra PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-O3>)
rbicg_tpetra_uses(MUMPS)
if(TARGET RBiCG::METIS)
  rbicg_tpetra_uses(METIS)
endif()
if(TARGET RBiCG::CHOLMOD)
  rbicg_tpetra_sources(direct Cholmod.cpp)
  rbicg_tpetra_uses(CHOLMOD)
endif()
if(TARGET RBiCG::KLU)
  rbicg_tpetra_sources(direct Klu.cpp)
  rbicg_tpetra_uses(KLU)
endif()
if(TARGET RBiCG::SUPERLU)
  # Its header declares the BLAS, and defines macros with everyday names.
  rbicg_tpetra_sources("" SuperLu.cpp)
  rbicg_tpetra_uses(SUPERLU)
endif()
