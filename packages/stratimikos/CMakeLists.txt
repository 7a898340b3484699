rbicg_add_library(stratimikos
  src/LinearOpWithSolve.cpp
  src/Stratimikos.cpp)
target_link_libraries(rbicg_stratimikos PUBLIC RBiCG::tpetra RBiCG::TrilinosStratimikos)
rbicg_allow_epetra(rbicg_stratimikos)
