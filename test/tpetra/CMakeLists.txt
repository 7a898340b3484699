# Small packages share a program, since each takes long to compile.
rbicg_add_test(NAME tpetra RANKS 1 2 3 8 ALL_THREADS
  SOURCES DistributedSolveTest.cpp ../kernels/KernelsTest.cpp ../sparse/OrdersTest.cpp
    ../sparse/ProductsTest.cpp
    ../preconditioner/OperatorsTest.cpp ../ilut/CoupledIlutTest.cpp ../ilut/SplitIlutTest.cpp
    ../sequence/SequenceSolverTest.cpp
  LIBRARIES rbicg_test_support)

# More ranks than the factorization has stages.
rbicg_add_run(NAME tpetra.coupled RANKS 10 COMMAND rbicg_test_tpetra --gtest_filter=CoupledIlut.*)

# The kernels for processors with narrower registers.
foreach(width 2 4)
  rbicg_add_run(NAME tpetra.width${width} ONE_THREAD
    COMMAND env RBICG_VECTOR_WIDTH=${width} $<TARGET_FILE:rbicg_test_tpetra>
      --gtest_filter=Kernels*:Ilut*:PairedProduct*)
endforeach()

rbicg_add_run(NAME tpetra.portable RANKS 1 2
  COMMAND env RBICG_KERNELS=portable $<TARGET_FILE:rbicg_test_tpetra>
    --gtest_filter=Kernels*:PairedProduct*)

rbicg_add_test(NAME node RANKS 1 2 SOURCES ../kernels/PortableTest.cpp ../kernels/ThreadsTest.cpp
  LIBRARIES rbicg_test_support)

rbicg_add_test(NAME factory RANKS 1 2 3
  SOURCES BilinearFormTest.cpp FactoryTest.cpp HiddenSymbols.cpp NamedSequenceTest.cpp
  LIBRARIES rbicg_test_support)
set_source_files_properties(HiddenSymbols.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-fvisibility=hidden;-fvisibility-inlines-hidden")

rbicg_add_test(NAME host RANKS 1 2 SOURCES HostProgramTest.cpp LIBRARIES rbicg_test_support)

rbicg_add_test(NAME callers RANKS 1 3 SOURCES CallersTest.cpp LIBRARIES rbicg_test_support)

rbicg_add_test(NAME headers_alone RANKS 1 2 ONE_THREAD
  SOURCES HeadersAloneTest.cpp
  LIBRARIES RBiCG::belos RBiCG::TrilinosTpetra)

rbicg_add_test(NAME reference_counts RANKS 1 2 WITH_DATA
  SOURCES ReferenceCountsTest.cpp
  LIBRARIES rbicg_test_support)
