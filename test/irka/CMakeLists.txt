rbicg_add_test(NAME irka RANKS 1 2 WITH_DATA
  SOURCES DenseChecks.cpp IrkaTest.cpp ModelKindsTest.cpp PublishedModelsTest.cpp
    RequestsTest.cpp SurrogateTest.cpp UnitsTest.cpp
  LIBRARIES rbicg_test_support)
