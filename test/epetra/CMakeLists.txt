if(TARGET RBiCG::epetra)
  rbicg_add_test(NAME epetra RANKS 1 2 SOURCES EpetraTest.cpp OwnTypeTest.cpp
    LIBRARIES rbicg_test_main RBiCG::epetra)
  rbicg_allow_epetra(rbicg_test_epetra)

  rbicg_add_test(NAME epetra_headers_alone RANKS 1 2 ONE_THREAD SOURCES EpetraTest.cpp
    LIBRARIES rbicg_test_main RBiCG::belos RBiCG::TrilinosEpetra)
  target_compile_definitions(rbicg_test_epetra_headers_alone PRIVATE RBICG_TEST_HEADERS_ALONE)
  rbicg_allow_epetra(rbicg_test_epetra_headers_alone)
endif()
