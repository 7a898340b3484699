rbicg_add_library(tpetra
  src/Collective.cpp
  src/Instantiation.cpp
  src/ilut/Factorization.cpp
  src/ilut/IlutPair.cpp
  src/ilut/MatchedMatrix.cpp
  src/ilut/RankCoupling.cpp
  src/ilut/Remainder.cpp
  src/ilut/SplitIlut.cpp
  src/ilut/Stage.cpp
  src/ilut/StagedIlut.cpp
  src/kernels/CpuDispatch.cpp
  src/kernels/HostThreads.cpp
  src/kernels/HugePages.cpp
  src/kernels/TiledPass.cpp
  src/kernels/TpetraKernels.cpp
  src/parts/Parts.cpp
  src/parts/PartsSolver.cpp
  src/parts/RealForm.cpp
  src/preconditioner/DualPreconditioner.cpp
  src/preconditioner/Ifpack2Preconditioner.cpp
  src/sequence/ForeignParameters.cpp
  src/sequence/KeptPreconditioner.cpp
  src/sequence/SequenceSolver.cpp
  src/sequence/StockSolver.cpp
  src/sparse/Halo.cpp
  src/sparse/Matching.cpp
  src/sparse/Ordering.cpp
  src/sparse/SparseRows.cpp
  src/sweeps/ScaledFactors.cpp
  src/sweeps/ScaledMatrix.cpp
  src/sweeps/Sweeps.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
set_source_files_properties(src/Instantiation.cpp src/sweeps/Sweeps.cpp src/kernels/TiledPass.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(rbicg_tpetra PROPERTIES UNITY_BUILD_BATCH_SIZE 15)
target_include_directories(rbicg_tpetra PRIVATE src)
target_link_libraries(rbicg_tpetra PUBLIC RBiCG::belos RBiCG::TrilinosTpetra)
target_compile_definitions(rbicg_tpetra PUBLIC
  "BELOS_RECYCLING_KERNELS_HEADER=<RBiCG_TpetraKernels.hpp>")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # No vector type crosses a call that is left after inlining, so its calling convention is moot.
  target_compile_options(rbicg_tpetra PRIVATE -ffp-contract=fast -Wno-psabi)
endif()

target_sources(rbicg_tpetra INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/src/AutoRegister.cpp>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_DATADIR}/rbicg/AutoRegister.cpp>)
if(RBiCG_INSTALL)
  install(FILES src/AutoRegister.cpp DESTINATION ${CMAKE_INSTALL_DATADIR}/rbicg)
endif()
