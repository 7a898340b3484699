rbicg_add_library(stratimikos
  src/LinearOpWithSolve.cpp
  src/MergedOperator.cpp
  src/MueLuOperator.cpp
  src/Stratimikos.cpp)
target_link_libraries(rbicg_stratimikos PUBLIC RBiCG::tpetra RBiCG::TrilinosStratimikos)
rbicg_allow_epetra(rbicg_stratimikos)
if(TARGET RBiCG::epetra AND "ThyraEpetraAdapters" IN_LIST Trilinos_PACKAGE_LIST)
  target_link_libraries(rbicg_stratimikos PRIVATE RBiCG::epetra)
  target_compile_definitions(rbicg_stratimikos PRIVATE RBICG_HAVE_EPETRA)
endif()
if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  target_link_libraries(rbicg_stratimikos PRIVATE RBiCG::TrilinosMueLu)
  target_compile_definitions(rbicg_stratimikos PRIVATE RBICG_HAVE_MUELU)
endif()
