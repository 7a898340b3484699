rbicg_add_library(epetra src/EpetraCopy.cpp src/EpetraSource.cpp src/Factory.cpp)
target_link_libraries(rbicg_epetra PUBLIC RBiCG::tpetra RBiCG::TrilinosEpetra)
rbicg_allow_epetra(rbicg_epetra)
rbicg_add_startup_source(rbicg_epetra AutoRegisterEpetra.cpp)
