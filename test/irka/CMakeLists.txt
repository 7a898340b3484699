rbicg_add_test(NAME irka RANKS 1 2 WITH_DATA
  SOURCES DenseChecks.cpp IrkaTest.cpp PublishedModelsTest.cpp
  LIBRARIES rbicg_test_support)
