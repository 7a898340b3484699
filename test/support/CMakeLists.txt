# The main() of the tests that need MPI and Kokkos.
add_library(rbicg_test_main STATIC ParallelMain.cpp)
target_link_libraries(rbicg_test_main PUBLIC RBiCG::TrilinosTpetra GTest::gmock)
rbicg_private_flags(rbicg_test_main)
