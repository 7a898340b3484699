rbicg_add_library(stratimikos
  src/LinearOpWithSolve.cpp
  src/Stratimikos.cpp)
target_link_libraries(rbicg_stratimikos PUBLIC RBiCG::tpetra RBiCG::TrilinosStratimikos)
target_include_directories(rbicg_stratimikos PRIVATE ../tpetra/src)
rbicg_allow_epetra(rbicg_stratimikos)
