if(TARGET RBiCG::stratimikos)
  rbicg_add_test(NAME stratimikos RANKS 1 2 SOURCES SequencesTest.cpp StratimikosTest.cpp
    LIBRARIES rbicg_test_main RBiCG::stratimikos)
  rbicg_allow_epetra(rbicg_test_stratimikos)
endif()
