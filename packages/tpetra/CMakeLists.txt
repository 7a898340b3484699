rbicg_add_library(tpetra)

# Each group is one unit of the unity build.
function(rbicg_tpetra_sources group)
  list(TRANSFORM ARGN PREPEND src/)
  target_sources(rbicg_tpetra PRIVATE ${ARGN})
  if(group)
    set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${group})
  endif()
endfunction()
set_target_properties(rbicg_tpetra PROPERTIES UNITY_BUILD_MODE GROUP)

# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" Instantiation.cpp kernels/TiledPass.cpp sweeps/Sweeps.cpp
  multigrid/LevelKernels.cpp)
rbicg_tpetra_sources(basics
  Collective.cpp
  kernels/CpuDispatch.cpp
  kernels/HostThreads.cpp
  kernels/HugePages.cpp
  kernels/PrivateRandomNumbers.cpp
  kernels/TpetraKernels.cpp
  sparse/Balance.cpp
  sparse/DistributedRows.cpp
  sparse/FieldSearch.cpp
  sparse/Halo.cpp
  sparse/Matching.cpp
  sparse/MetisGuard.cpp
  sparse/Ordering.cpp
  sparse/OwnRows.cpp
  sparse/Pivoting.cpp
  sparse/SparseRows.cpp
  sweeps/PairedProduct.cpp
  sweeps/ScaledFactors.cpp
  sweeps/ScaledMatrix.cpp)
rbicg_tpetra_sources(ilut
  ilut/FactorTrials.cpp
  ilut/Factorization.cpp
  ilut/IlutCandidate.cpp
  ilut/IlutPair.cpp
  ilut/PreparedMatrix.cpp
  ilut/Remainder.cpp
  ilut/SplitIlut.cpp
  ilut/Stage.cpp
  ilut/StagedIlut.cpp)
rbicg_tpetra_sources(direct direct/DirectCandidate.cpp direct/DirectFactors.cpp preconditioner/MemoryBudget.cpp)
rbicg_tpetra_sources(multigrid
  multigrid/Cycle.cpp
  multigrid/FinestRows.cpp
  multigrid/GivenLevels.cpp
  multigrid/Hierarchy.cpp
  multigrid/LevelMatrix.cpp
  multigrid/LevelSolver.cpp
  multigrid/Multigrid.cpp
  multigrid/MultigridCandidate.cpp
  multigrid/Nodes.cpp
  multigrid/Smoother.cpp
  multigrid/Transfer.cpp)
rbicg_tpetra_sources(stock
  preconditioner/DualPreconditioner.cpp
  preconditioner/Ifpack2Preconditioner.cpp
  sequence/ForeignParameters.cpp
  sequence/StockSequence.cpp
  sequence/StockSolver.cpp)
rbicg_tpetra_sources(sequence
  parts/MergedEntries.cpp
  parts/Parts.cpp
  parts/PartsSolver.cpp
  parts/RealForm.cpp
  sequence/Diagnosis.cpp
  sequence/KeptPreconditioner.cpp
  sequence/PreconditionerChoice.cpp
  sequence/SequenceSolver.cpp)

if(TARGET RBiCG::MUMPS)
  rbicg_tpetra_sources(direct
    direct/DirectSolver.cpp
    direct/Dissection.cpp
    direct/Factorizer.cpp
    direct/Mumps.cpp
    direct/SweptFactors.cpp)
  if(TARGET RBiCG::SUPERLU)
    # Its header declares the BLAS, and defines macros with everyday names.
    rbicg_tpetra_sources("" direct/SuperLu.cpp)
  endif()
  foreach(library MUMPS METIS SUPERLU)
    if(TARGET RBiCG::${library})
      rbicg_link_library(rbicg_tpetra ${library})
      target_compile_definitions(rbicg_tpetra PRIVATE RBICG_HAVE_${library})
    endif()
  endforeach()
endif()

if(TARGET RBiCG::HYPRE)
  rbicg_tpetra_sources("" multigrid/Hypre.cpp)
  rbicg_link_library(rbicg_tpetra HYPRE)
  target_compile_definitions(rbicg_tpetra PRIVATE RBICG_HAVE_HYPRE)
endif()
if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  rbicg_tpetra_sources("" multigrid/MueLu.cpp)
  rbicg_allow_epetra(rbicg_tpetra)
  target_link_libraries(rbicg_tpetra PRIVATE RBiCG::TrilinosMueLu)
  target_compile_definitions(rbicg_tpetra PRIVATE RBICG_HAVE_MUELU)
endif()

find_package(Threads REQUIRED)
target_link_libraries(rbicg_tpetra PRIVATE Threads::Threads)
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
