# The solvers on a vector type that is not Tpetra's, once for each scalar type.
function(rbicg_add_belos_test name scalar)
  set(support rbicg_test_${name}_support)
  add_library(${support} OBJECT support/Algebra.cpp support/Matrices.cpp support/Solvers.cpp)
  target_link_libraries(${support} PUBLIC RBiCG::belos GTest::gtest)
  target_compile_definitions(${support} PUBLIC "RBICG_TEST_SCALAR=${scalar}")
  rbicg_private_flags(${support})
  target_compile_options(${support} PRIVATE -O1)
  rbicg_add_test(NAME ${name} ONE_THREAD
    SOURCES
      # First, so that the linker takes its optimized copies of the inline functions.
      $<TARGET_OBJECTS:${support}>
      ExtensionsTest.cpp
      HardSequencesTest.cpp
      HardSystemsTest.cpp
      IterationTest.cpp
      ManagerTest.cpp
      ParametersTest.cpp
      PoliciesTest.cpp
      PropertyTest.cpp
      RecyclingTest.cpp
      SmallAlgebraTest.cpp
    LIBRARIES ${support} GTest::gtest_main)
endfunction()

rbicg_add_belos_test(belos double)

include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES RBiCG::TrilinosBelos)
check_cxx_symbol_exists(HAVE_TEUCHOS_COMPLEX Teuchos_config.h RBiCG_TEUCHOS_HAS_COMPLEX)
if(RBiCG_TEUCHOS_HAS_COMPLEX)
  rbicg_add_belos_test(belos_complex Complex)
endif()
