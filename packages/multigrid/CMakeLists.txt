rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(multigrid
  Cycle.cpp
  FinestRows.cpp
  GivenLevels.cpp
  Hierarchy.cpp
  LevelMatrix.cpp
  LevelSolver.cpp
  Multigrid.cpp
  MultigridCandidate.cpp
  Nodes.cpp
  PortableCycle.cpp
  Smoother.cpp
  Transfer.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" LevelKernels.cpp)

if(TARGET RBiCG::HYPRE)
  rbicg_tpetra_sources("" Hypre.cpp)
  rbicg_tpetra_uses(HYPRE)
endif()
if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  rbicg_tpetra_sources("" MueLu.cpp)
  rbicg_allow_epetra(rbicg_tpetra)
  target_link_libraries(rbicg_tpetra PRIVATE RBiCG::TrilinosMueLu)
  target_compile_definitions(rbicg_tpetra PRIVATE RBICG_HAVE_MUELU)
endif()
