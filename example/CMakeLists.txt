# Each program checks its own result, so each is a test as well.

# The program <name>.cpp. It gets <name>.xml as its argument, if there is one.
function(rbicg_add_example name)
  set(target rbicg_example_${name})
  add_executable(${target} ${name}.cpp)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${target} PRIVATE ${ARGN})
  rbicg_private_flags(${target})
  # The solvers are compiled elsewhere, and optimizing the rest would double the build time.
  target_compile_options(${target} PRIVATE -O0)
  set(arguments "")
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${name}.xml")
    set(arguments "${CMAKE_CURRENT_SOURCE_DIR}/${name}.xml")
  endif()
  rbicg_add_run(NAME example.${name} RANKS 1 2 ONE_THREAD COMMAND ${target} ${arguments})
endfunction()

# Without its "Sequence Name", the example must solve its systems in another way.
function(rbicg_check_sequence_name name)
  rbicg_add_run(NAME example.${name}.named ONE_THREAD
    COMMAND "${RBiCG_SOURCE_DIR}/test/scripts/check_sequence_name.sh"
      $<TARGET_FILE:rbicg_example_${name}> "${CMAKE_CURRENT_SOURCE_DIR}/${name}.xml")
endfunction()

rbicg_add_example(plain_belos RBiCG::tpetra)
rbicg_check_sequence_name(plain_belos)
rbicg_add_example(dual_sequence RBiCG::tpetra)
rbicg_add_example(matrix_free RBiCG::tpetra)
rbicg_add_example(adjoint_sensitivity RBiCG::tpetra)
rbicg_add_example(bilinear_forms RBiCG::tpetra)
rbicg_add_example(model_reduction RBiCG::irka RBiCG::gallery)
rbicg_add_example(sensor_adjoint RBiCG::tpetra RBiCG::io)

if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  rbicg_add_example(muelu_adjoint RBiCG::tpetra RBiCG::TrilinosMueLu)
  rbicg_allow_epetra(rbicg_example_muelu_adjoint)
endif()

if(TARGET RBiCG::stratimikos AND "NOX" IN_LIST Trilinos_PACKAGE_LIST)
  rbicg_import_trilinos_packages(RBiCG::TrilinosNOX NOX)
  rbicg_add_example(nox_newton RBiCG::stratimikos RBiCG::TrilinosNOX)
  rbicg_allow_epetra(rbicg_example_nox_newton)
endif()

if(TARGET RBiCG::stratimikos AND "Piro" IN_LIST Trilinos_PACKAGE_LIST)
  rbicg_import_trilinos_packages(RBiCG::TrilinosPiro Piro)
  rbicg_add_example(piro_gradient RBiCG::stratimikos RBiCG::TrilinosPiro)
  rbicg_allow_epetra(rbicg_example_piro_gradient)
  rbicg_check_sequence_name(piro_gradient)
endif()

# The driver exits with 0 only if all true residuals pass.
rbicg_add_run(NAME example.driver ONE_THREAD
  COMMAND sh -c [["$0" gallery transport-2d --cells 40 --count 3 --out flow && "$0" solve --xml "$1"]]
    $<TARGET_FILE:rbicg> "${CMAKE_CURRENT_SOURCE_DIR}/driver.xml")

# fit_conductivity.py is run by the tests of rbicg.torch, since PyTorch is optional.
if(TARGET rbicg_python)
  foreach(name design_optimization bode_plot)
    rbicg_add_python_run(NAME example.${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}.py")
  endforeach()
endif()
