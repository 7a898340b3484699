rbicg_add_library(gallery src/Gallery.cpp)
target_link_libraries(rbicg_gallery PUBLIC RBiCG::tpetra)
