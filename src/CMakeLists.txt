add_library(rbicg_belos INTERFACE)
add_library(RBiCG::belos ALIAS rbicg_belos)
set_target_properties(rbicg_belos PROPERTIES EXPORT_NAME belos)
rbicg_public_headers(rbicg_belos INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(rbicg_belos INTERFACE RBiCG::TrilinosBelos)
rbicg_install_target(rbicg_belos)

# Release 0.1 had all headers side by side, and a program may include any of them by that name.
set(forwarding "${CMAKE_CURRENT_BINARY_DIR}/forwarding")
function(rbicg_forward name target)
  file(CONFIGURE OUTPUT "${forwarding}/${name}" CONTENT "#include \"${target}\"\n")
endfunction()
foreach(header
    control/BelosRecoveryLadder.hpp
    control/BelosRecyclingSolve.hpp
    control/BelosRecyclingTimers.hpp
    control/BelosRunStarter.hpp
    control/BelosSideProgress.hpp
    control/BelosTrueSystem.hpp
    dense/BelosSmallEigenproblems.hpp
    dense/BelosSmallFactorizations.hpp
    dense/BelosSmallMatrix.hpp
    iteration/BelosCompositeStep.hpp
    iteration/BelosLanczosRecorder.hpp
    iteration/BelosNormalEquationsIter.hpp
    iteration/BelosSquaredBiCGIter.hpp
    kernels/BelosVectorPass.hpp
    parameters/BelosParameterSchema.hpp
    parameters/BelosRecyclingOptions.hpp
    recycle/BelosChangeDetector.hpp
    recycle/BelosKrylovCycle.hpp
    recycle/BelosRecycleBases.hpp
    recycle/BelosRecyclePolicy.hpp
    recycle/BelosRecycleProjector.hpp
    recycle/BelosRecycler.hpp
    recycle/BelosSharedSpaceBuilder.hpp
    recycle/BelosSolutionHistory.hpp
    recycle/BelosSpaceBuilder.hpp
    recycle/BelosTwoSidedSpaceBuilder.hpp)
  cmake_path(GET header FILENAME name)
  rbicg_forward(${name} ${header})
endforeach()
rbicg_forward(BelosStatusTestWatchdog.hpp control/BelosStatusTestSpaceLag.hpp)
rbicg_forward(control/BelosHugeRows.hpp convergence/BelosRowClasses.hpp)
rbicg_public_headers(rbicg_belos INTERFACE "${forwarding}")
