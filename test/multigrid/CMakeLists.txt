rbicg_add_test(NAME multigrid RANKS 1 2 3 ALL_THREADS
  SOURCES AdjointTest.cpp ConvergenceTest.cpp SequencesTest.cpp SystemsTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_run(NAME multigrid.portable RANKS 1 2
  COMMAND env RBICG_KERNELS=portable $<TARGET_FILE:rbicg_test_multigrid> --gtest_filter=*Adjoint*)

# Enough ranks for them to merge in several steps.
rbicg_add_run(NAME multigrid.many RANKS 9
  COMMAND rbicg_test_multigrid --gtest_filter=MultigridTest.IterationsHardlyGrowWithTheRanks)

if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  rbicg_add_test(NAME muelu RANKS 1 3 SOURCES MueLuTest.cpp
    LIBRARIES rbicg_test_support RBiCG::TrilinosMueLu)
  rbicg_allow_epetra(rbicg_test_muelu)
endif()
