find_package(Git QUIET)
find_program(RBiCG_SHLIBDEPS dpkg-shlibdeps)

set(ways "")
if(Git_FOUND)
  list(APPEND ways fetch)
  if(TARGET rbicg_python AND NOT CMAKE_CXX_FLAGS MATCHES sanitize)
    list(APPEND ways pip)
  endif()
endif()
if(RBiCG_INSTALL)
  list(APPEND ways prefix)
  if(RBiCG_MAKES_DEB AND RBiCG_SHLIBDEPS)
    list(APPEND ways deb)
  endif()
endif()

foreach(way IN LISTS ways)
  rbicg_add_run(NAME install.${way} ONE_THREAD LABELS install
    COMMAND "${CMAKE_COMMAND}" -E env
      "CMAKE=${CMAKE_COMMAND}" "CTEST=${CMAKE_CTEST_COMMAND}" "CPACK=${CMAKE_CPACK_COMMAND}"
      "CMAKE_GENERATOR=${CMAKE_GENERATOR}" "CXX=${CMAKE_CXX_COMPILER}"
      "CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}"
      "LIBRARY_FLAGS=${CMAKE_CXX_FLAGS}" "TRILINOS=${Trilinos_DIR}"
      "PYTHON=$<$<TARGET_EXISTS:rbicg_python>:${RBiCG_PYTHON}>" "WERROR=${RBiCG_WARNINGS_AS_ERRORS}"
      "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${way} "${RBiCG_SOURCE_DIR}" "${RBiCG_BINARY_DIR}")
  # In turn, so that the compiler cache serves the outside program after its first build.
  set_tests_properties(install.${way} PROPERTIES RESOURCE_LOCK outside_program)
endforeach()

# Never built here. It tells clang-tidy how the released programs are compiled.
add_library(rbicg_released_program OBJECT EXCLUDE_FROM_ALL released/main.cpp
  released/5f5457e/main.cpp)
target_link_libraries(rbicg_released_program PRIVATE RBiCG::io)
