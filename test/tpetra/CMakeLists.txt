rbicg_add_test(NAME tpetra RANKS 1 2 3 8
  SOURCES CoupledIlutTest.cpp DistributedSolveTest.cpp KernelsTest.cpp SequenceSolverTest.cpp
    SplitIlutTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME preconditioners RANKS 1 2 4 WITH_DATA
  SOURCES AutoTest.cpp DirectFactorsTest.cpp HardMatricesTest.cpp PolicyTest.cpp SturdyIlutTest.cpp
  LIBRARIES rbicg_test_support)
target_include_directories(rbicg_test_preconditioners PRIVATE ../../packages/tpetra/src)

rbicg_add_test(NAME savings RANKS 1 2 SOURCES ColumnsTest.cpp SavingsTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME histories RANKS 1 2 3
  SOURCES AccuracyTest.cpp HistoriesTest.cpp KeptStateTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME host RANKS 1 2 SOURCES HostProgramTest.cpp LIBRARIES rbicg_test_support)
target_include_directories(rbicg_test_host PRIVATE ../../packages/tpetra/src)

rbicg_add_test(NAME callers RANKS 1 3 SOURCES CallersTest.cpp LIBRARIES rbicg_test_support)

rbicg_add_test(NAME headers_alone RANKS 1 2 ONE_THREAD
  SOURCES HeadersAloneTest.cpp
  LIBRARIES RBiCG::belos RBiCG::TrilinosTpetra)

# More ranks than the factorization has stages.
rbicg_add_run(NAME tpetra.coupled RANKS 10 COMMAND rbicg_test_tpetra --gtest_filter=CoupledIlut.*)

# The kernels for processors with narrower registers.
foreach(width 2 4)
  rbicg_add_run(NAME tpetra.width${width} ONE_THREAD
    COMMAND env RBICG_VECTOR_WIDTH=${width} $<TARGET_FILE:rbicg_test_tpetra>
      --gtest_filter=Kernels*:Ilut*)
endforeach()

rbicg_add_test(NAME reference_counts RANKS 1 2 WITH_DATA
  SOURCES ReferenceCountsTest.cpp
  LIBRARIES rbicg_test_support)
