# Open MPI 6 has renamed this setting of version 5, and warns of the old name.
execute_process(COMMAND "${MPIEXEC_EXECUTABLE}" --version OUTPUT_VARIABLE mpi_version ERROR_QUIET)
set(RBiCG_MAPPING mapby)
if(mpi_version MATCHES "Open MPI\\) 5\\.")
  set(RBiCG_MAPPING rmaps_default_mapping_policy)
endif()

# rbicg_add_run(NAME name [RANKS n...] [ONE_THREAD | ALL_THREADS] [LABELS ...] COMMAND program arguments...)
#
# One CTest test for each number of ranks and threads. Without RANKS it runs without mpiexec. A
# test is shown as skipped if it exits with 77. On a Trilinos with threads it also runs on two,
# unless it has ONE_THREAD. With ALL_THREADS, one rank does so on RBiCG's own threads too.
function(rbicg_add_run)
  cmake_parse_arguments(PARSE_ARGV 0 run "ONE_THREAD;ALL_THREADS" NAME "RANKS;LABELS;COMMAND")
  set(environment OPENBLAS_NUM_THREADS=1 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_${RBiCG_MAPPING}=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=^openib,ofi,uct
    # Open MPI leaks by design.
    ASAN_OPTIONS=detect_leaks=0)
  list(POP_FRONT run_COMMAND program)
  if(TARGET ${program})
    set(program $<TARGET_FILE:${program}>)
  endif()
  if(NOT run_RANKS)
    set(run_RANKS 1)
  endif()
  foreach(ranks IN LISTS run_RANKS)
    set(counts 1)
    if("OPENMP" IN_LIST Kokkos_DEVICES OR (run_ALL_THREADS AND RBiCG_HAS_THREADS AND ranks EQUAL 1))
      list(APPEND counts 2)
    endif()
    foreach(threads IN LISTS counts)
      if((threads GREATER 1 AND (run_ONE_THREAD OR ranks GREATER 2))
         OR (ranks GREATER 1 AND NOT MPIEXEC_EXECUTABLE))
        continue()
      endif()
      set(name ${run_NAME})
      set(launcher "")
      if(ranks GREATER 1)
        string(APPEND name .ranks${ranks})
        set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
      endif()
      if(threads GREATER 1)
        string(APPEND name .threads${threads})
      endif()
      add_test(NAME ${name} COMMAND ${launcher} ${program} ${run_COMMAND})
      math(EXPR processors "${ranks} * ${threads}")
      set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "${environment};OMP_NUM_THREADS=${threads}"
        PROCESSORS ${processors} LABELS "${run_LABELS}" SKIP_RETURN_CODE 77 TIMEOUT 1200)
    endforeach()
  endforeach()
endfunction()

# rbicg_add_test(NAME name SOURCES ... LIBRARIES ... [RANKS n...] [ONE_THREAD | ALL_THREADS]
#                [WITH_DATA])
#
# A GoogleTest program. WITH_DATA runs its suites named *Data* as a test of their own, name.data,
# so that CTest lists them as skipped where the data is absent.
function(rbicg_add_test)
  cmake_parse_arguments(PARSE_ARGV 0 test "ONE_THREAD;ALL_THREADS;WITH_DATA" NAME
    "SOURCES;LIBRARIES;RANKS")
  set(program rbicg_test_${test_NAME})
  add_executable(${program} ${test_SOURCES})
  target_link_libraries(${program} PRIVATE ${test_LIBRARIES} GTest::gmock)
  target_include_directories(${program} PRIVATE "${RBiCG_SOURCE_DIR}/test")
  target_compile_definitions(${program} PRIVATE "RBICG_TEST_DATA_DIR=\"${RBiCG_DATA_DIR}\"")
  rbicg_private_flags(${program})
  # What is under test is compiled elsewhere, and optimizing the tests would double the build time.
  target_compile_options(${program} PRIVATE -O0)
  set(options RANKS ${test_RANKS})
  foreach(flag ONE_THREAD ALL_THREADS)
    if(test_${flag})
      list(APPEND options ${flag})
    endif()
  endforeach()
  rbicg_add_run(NAME ${test_NAME} ${options} COMMAND ${program} --gtest_filter=-*Data*.*)
  if(test_WITH_DATA)
    rbicg_add_run(NAME ${test_NAME}.data ${options}
      COMMAND sh -c [[test -d "$0" || exit 77 && exec "$1" --gtest_filter='*Data*.*']]
        "${RBiCG_DATA_DIR}" $<TARGET_FILE:${program}>)
  endif()
endfunction()

# rbicg_add_python_run(NAME name arguments...)
#
# Runs Python with the module of this build.
function(rbicg_add_python_run)
  cmake_parse_arguments(PARSE_ARGV 0 python "" NAME "")
  set(preload "")
  if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
    # The sanitizer must be loaded first, and must find the function that throws.
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libasan.so
      OUTPUT_VARIABLE sanitizer OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(preload "LD_PRELOAD=${sanitizer}:libstdc++.so.6")
  endif()
  list(JOIN Trilinos_PACKAGE_LIST " " packages)
  rbicg_add_run(NAME ${python_NAME} COMMAND "${CMAKE_COMMAND}" -E env ${preload}
    "TRILINOS_PACKAGES=${packages}"
    "PYTHONPATH=${RBiCG_BINARY_DIR}/python" "RBICG_DRIVER=$<TARGET_FILE:rbicg>"
    "MPIEXEC=${MPIEXEC_EXECUTABLE}" PYTHONDONTWRITEBYTECODE=1 "${RBiCG_PYTHON}"
    ${python_UNPARSED_ARGUMENTS})
endfunction()

if(TARGET rbicg_python)
  rbicg_add_python_run(NAME python -m pytest -q -rs -p no:cacheprovider
    "${CMAKE_CURRENT_SOURCE_DIR}/python")
endif()

if(RBiCG_PYTHON)
  rbicg_add_run(NAME scripts ONE_THREAD COMMAND "${RBiCG_PYTHON}" -B -m pytest -q
    -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}/scripts")
endif()

find_package(ZLIB REQUIRED)

add_subdirectory(support)
add_subdirectory(io)
add_subdirectory(tpetra)
add_subdirectory(sequence)
add_subdirectory(multigrid)
add_subdirectory(irka)
add_subdirectory(driver)
add_subdirectory(epetra)
add_subdirectory(stratimikos)
add_subdirectory(../example "${RBiCG_BINARY_DIR}/example")
add_subdirectory(install)
add_subdirectory(belos)
