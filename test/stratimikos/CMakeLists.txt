if(TARGET RBiCG::stratimikos)
  rbicg_add_test(NAME stratimikos RANKS 1 2 SOURCES SequencesTest.cpp StratimikosTest.cpp
    LIBRARIES rbicg_test_main RBiCG::stratimikos)
  rbicg_allow_epetra(rbicg_test_stratimikos)
  if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
    rbicg_add_test(NAME stratimikos_muelu RANKS 1 2 SOURCES MueLuTest.cpp
      LIBRARIES rbicg_test_main RBiCG::stratimikos RBiCG::TrilinosMueLu)
    rbicg_allow_epetra(rbicg_test_stratimikos_muelu)
  endif()
endif()
