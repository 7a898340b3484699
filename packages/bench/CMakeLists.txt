rbicg_add_program(rbicg-bench EXCLUDE_FROM_ALL
  src/BelosPeer.cpp
  src/Comparison.cpp
  src/Contenders.cpp
  src/Growth.cpp
  src/InvariantSubspace.cpp
  src/KernelProfile.cpp
  src/Measurement.cpp
  src/PaperTables.cpp
  src/PardisoPeer.cpp
  src/Peers.cpp
  src/Results.cpp
  src/Workloads.cpp
  src/main.cpp)
target_compile_definitions(rbicg-bench PRIVATE "RBICG_DATA_DIR=\"${RBiCG_DATA_DIR}\"")
target_link_libraries(rbicg-bench PRIVATE rbicg_driver CLI11::CLI11 ${CMAKE_DL_LIBS})

if(RBiCG_WITH_MUELU AND TARGET RBiCG::TrilinosMueLu)
  target_compile_definitions(rbicg-bench PRIVATE RBICG_HAVE_MUELU)
  target_link_libraries(rbicg-bench PRIVATE RBiCG::TrilinosMueLu)
  rbicg_allow_epetra(rbicg-bench)
endif()
set_source_files_properties(src/BelosPeer.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc)
endif()
if(TARGET PkgConfig::PETSC)
  target_sources(rbicg-bench PRIVATE src/PetscPeer.cpp)
  target_compile_definitions(rbicg-bench PRIVATE RBICG_HAVE_PETSC)
  target_link_libraries(rbicg-bench PRIVATE PkgConfig::PETSC)
endif()

find_path(RBiCG_UMFPACK_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse)
find_library(RBiCG_UMFPACK_LIBRARY umfpack)
if(RBiCG_UMFPACK_INCLUDE_DIR AND RBiCG_UMFPACK_LIBRARY)
  target_sources(rbicg-bench PRIVATE src/UmfpackPeer.cpp)
  target_compile_definitions(rbicg-bench PRIVATE RBICG_HAVE_UMFPACK)
  target_include_directories(rbicg-bench SYSTEM PRIVATE "${RBiCG_UMFPACK_INCLUDE_DIR}")
  target_link_libraries(rbicg-bench PRIVATE "${RBiCG_UMFPACK_LIBRARY}")
endif()
