rbicg_add_library(tpetra)
set_target_properties(rbicg_tpetra PROPERTIES UNITY_BUILD_MODE GROUP)
rbicg_tpetra_sources(sequence Factory.cpp SequenceLifetime.cpp)

find_package(Threads REQUIRED)
target_link_libraries(rbicg_tpetra PRIVATE Threads::Threads)
target_link_libraries(rbicg_tpetra PUBLIC RBiCG::belos RBiCG::TrilinosTpetra)
# Programs may rely on the types that this header brings along.
target_compile_definitions(rbicg_tpetra PUBLIC
  "BELOS_RECYCLING_KERNELS_HEADER=<RBiCG_TpetraKernels.hpp>")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # No vector type crosses a call that is left after inlining, so its calling convention is moot.
  target_compile_options(rbicg_tpetra PRIVATE -ffp-contract=fast -Wno-psabi)
endif()

rbicg_add_startup_source(rbicg_tpetra AutoRegister.cpp)
