rbicg_add_test(NAME irka RANKS 1 2 WITH_DATA
  SOURCES DenseChecks.cpp IrkaTest.cpp ModelKindsTest.cpp PublishedModelsTest.cpp
    SurrogateTest.cpp
  LIBRARIES rbicg_test_support)
