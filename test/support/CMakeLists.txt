# The main() of the tests that need MPI and Kokkos.
add_library(rbicg_test_main STATIC ParallelMain.cpp)
target_link_libraries(rbicg_test_main PUBLIC RBiCG::TrilinosTpetra GTest::gmock)
rbicg_private_flags(rbicg_test_main)

add_library(rbicg_test_support STATIC Parallel.cpp)
target_link_libraries(rbicg_test_support PUBLIC rbicg_test_main rbicg_driver)
target_compile_definitions(rbicg_test_support PRIVATE "RBICG_TEST_DATA_DIR=\"${RBiCG_DATA_DIR}\"")
target_compile_options(rbicg_test_support PRIVATE -O0)
rbicg_private_flags(rbicg_test_support)
