rbicg_add_library(gallery src/Elasticity.cpp src/Gallery.cpp src/Oseen.cpp)
target_link_libraries(rbicg_gallery PUBLIC RBiCG::tpetra)
