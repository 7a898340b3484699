rbicg_add_test(NAME preconditioners RANKS 1 2 4 WITH_DATA
  SOURCES AutoTest.cpp CandidatesTest.cpp HardMatricesTest.cpp PolicyTest.cpp
    ../direct/DirectFactorsTest.cpp ../ilut/SturdyIlutTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME savings RANKS 1 2 SOURCES ColumnsTest.cpp SavingsTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME histories RANKS 1 2 3
  SOURCES AccuracyTest.cpp HistoriesTest.cpp KeptStateTest.cpp
  LIBRARIES rbicg_test_support)
