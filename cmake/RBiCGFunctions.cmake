# How this project declares its targets. Every flag is set on a target, so that a parent project's
# own flags stay as they are.

function(rbicg_private_flags target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  # Tpetra's headers take longer to compile than most files that include them.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 20)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra
      $<$<BOOL:${RBiCG_WARNINGS_AS_ERRORS}>:-Werror>
      # GCC takes the files of a unity build for headers.
      $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
      # A parent without a build type would otherwise get a solver that is many times slower.
      $<$<CONFIG:>:-O2>)
  endif()
endfunction()

# Trilinos 16 has a #warning in every Epetra header, and Stratimikos's headers include those.
function(rbicg_allow_epetra target)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-Wno-cpp>)
endfunction()

function(rbicg_install_target target)
  if(RBiCG_INSTALL)
    install(TARGETS ${target} EXPORT RBiCGTargets)
    set_property(GLOBAL APPEND PROPERTY RBiCG_INSTALLED_TARGETS ${target})
  endif()
endfunction()

# Makes the headers in `folder` part of the target's interface. Further arguments go to install().
function(rbicg_public_headers target scope folder)
  target_include_directories(${target} ${scope}
    $<BUILD_INTERFACE:${folder}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/rbicg>)
  if(RBiCG_INSTALL)
    install(DIRECTORY "${folder}/" DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/rbicg
      FILES_MATCHING PATTERN "*.hpp" ${ARGN})
  endif()
endfunction()

# The headers in this package's include/. Those in include/<package>/ serve the packages above it,
# and are not installed.
function(rbicg_package_headers target)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME package)
  rbicg_public_headers(${target} PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/include"
    PATTERN ${package} EXCLUDE)
endfunction()

# Adds files of this package's src/ to RBiCG::tpetra. The packages below it share that library and
# its units of compilation, which saves build time. A file without a unit is compiled alone.
function(rbicg_tpetra_sources unit)
  list(TRANSFORM ARGN PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/src/")
  target_sources(rbicg_tpetra PRIVATE ${ARGN})
  if(unit)
    set_source_files_properties(${ARGN} TARGET_DIRECTORY rbicg_tpetra
      PROPERTIES UNITY_GROUP ${unit})
  endif()
endfunction()

# Links RBiCG::tpetra to an optional library, and defines RBICG_HAVE_<name>.
function(rbicg_tpetra_uses name)
  rbicg_link_library(rbicg_tpetra ${name})
  target_compile_definitions(rbicg_tpetra PRIVATE RBICG_HAVE_${name})
endfunction()

# The library RBiCG::<name>.
function(rbicg_add_library name)
  if(RBiCG_SHARED_LIBS)
    add_library(rbicg_${name} SHARED ${ARGN})
  else()
    add_library(rbicg_${name} STATIC ${ARGN})
  endif()
  add_library(RBiCG::${name} ALIAS rbicg_${name})
  set_target_properties(rbicg_${name} PROPERTIES
    EXPORT_NAME ${name}
    POSITION_INDEPENDENT_CODE ON
    VERSION ${RBiCG_VERSION}
    SOVERSION ${RBiCG_VERSION_MAJOR}.${RBiCG_VERSION_MINOR}
    LIBRARY_OUTPUT_DIRECTORY "${RBiCG_BINARY_DIR}/lib"
    INSTALL_RPATH "$ORIGIN"
    INSTALL_RPATH_USE_LINK_PATH ON)
  if(RBiCG_SHARED_LIBS AND CMAKE_SYSTEM_NAME STREQUAL Linux)
    # Or a program's unoptimized copies of shared templates would replace the library's own.
    target_link_options(rbicg_${name} PRIVATE LINKER:-Bsymbolic-functions)
  endif()
  rbicg_package_headers(rbicg_${name})
  rbicg_private_flags(rbicg_${name})
  rbicg_install_target(rbicg_${name})
endfunction()

# Compiles a file of src/ into every target that links this one.
function(rbicg_add_startup_source target name)
  target_sources(${target} INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/src/${name}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_DATADIR}/rbicg/${name}>)
  if(RBiCG_INSTALL)
    install(FILES src/${name} DESTINATION ${CMAKE_INSTALL_DATADIR}/rbicg)
  endif()
endfunction()

# By path, since a static library hands its dependencies on to projects that have not found them.
function(rbicg_link_library target name)
  target_include_directories(${target} SYSTEM PRIVATE
    $<TARGET_PROPERTY:RBiCG::${name},INTERFACE_INCLUDE_DIRECTORIES>)
  get_target_property(libraries RBiCG::${name} INTERFACE_LINK_LIBRARIES)
  target_link_libraries(${target} PRIVATE ${libraries})
endfunction()

function(rbicg_add_program name)
  add_executable(${name} ${ARGN})
  file(RELATIVE_PATH to_libraries "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${RBiCG_BINARY_DIR}/bin"
    INSTALL_RPATH "$ORIGIN/${to_libraries}"
    INSTALL_RPATH_USE_LINK_PATH ON)
  rbicg_private_flags(${name})
endfunction()
