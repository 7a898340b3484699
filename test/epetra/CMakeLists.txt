if(TARGET RBiCG::epetra)
  rbicg_add_test(NAME epetra RANKS 1 2 SOURCES EpetraTest.cpp LIBRARIES rbicg_test_main RBiCG::epetra)
  rbicg_allow_epetra(rbicg_test_epetra)
endif()
