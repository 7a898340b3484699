rbicg_add_test(NAME preconditioners RANKS 1 2 4 WITH_DATA
  SOURCES AutoTest.cpp CandidatesTest.cpp HardMatricesTest.cpp PolicyTest.cpp
    ../direct/DirectFactorsTest.cpp ../ilut/SturdyIlutTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME savings RANKS 1 2 ALL_THREADS
  SOURCES ColumnsTest.cpp LongSequencesTest.cpp SavingsTest.cpp ../direct/EnginesTest.cpp
  LIBRARIES rbicg_test_support)
set(engines "")
foreach(engine KLU CHOLMOD SuperLU)
  string(TOUPPER ${engine} library)
  if(TARGET RBiCG::${library})
    string(APPEND engines " ${engine}")
  endif()
endforeach()
target_compile_definitions(rbicg_test_savings PRIVATE "RBICG_TEST_LIBRARIES=\"${engines}\"")

# The solves with direct factors, for processors with narrower registers.
foreach(width 2 4)
  rbicg_add_run(NAME savings.width${width} ONE_THREAD
    COMMAND env RBICG_VECTOR_WIDTH=${width} $<TARGET_FILE:rbicg_test_savings>
      --gtest_filter=Engines.*:*RealForm*)
endforeach()

rbicg_add_test(NAME histories RANKS 1 2 3
  SOURCES AccuracyTest.cpp HistoriesTest.cpp KeptStateTest.cpp
  LIBRARIES rbicg_test_support)
