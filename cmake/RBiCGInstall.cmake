# The files behind find_package(RBiCG). Each target has installed itself and its headers.

include(CMakePackageConfigHelpers)

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/RBiCG")
# These files work only once installed. With the build's bin on the PATH, find_package would take
# them from the top of the build folder, where a build of release 0.1 may still have them.
set(staged "${RBiCG_BINARY_DIR}/staged")
file(REMOVE "${RBiCG_BINARY_DIR}/RBiCGConfig.cmake" "${RBiCG_BINARY_DIR}/RBiCGConfigVersion.cmake")
configure_package_config_file(cmake/RBiCGConfig.cmake.in "${staged}/RBiCGConfig.cmake"
  INSTALL_DESTINATION "${config_folder}" NO_SET_AND_CHECK_MACRO)
# The source of a program stays valid in later releases. Its binary does not, so the libraries'
# SOVERSION has the minor number too.
write_basic_package_version_file("${staged}/RBiCGConfigVersion.cmake"
  COMPATIBILITY SameMajorVersion)

install(EXPORT RBiCGTargets NAMESPACE RBiCG:: DESTINATION "${config_folder}")
install(FILES
  "${staged}/RBiCGConfig.cmake"
  "${staged}/RBiCGConfigVersion.cmake"
  cmake/RBiCGTrilinos.cmake
  DESTINATION "${config_folder}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/rbicg" RENAME copyright)

# All that an installation needs, without the tests.
add_custom_target(rbicg_installed)
get_property(installed_targets GLOBAL PROPERTY RBiCG_INSTALLED_TARGETS)
add_dependencies(rbicg_installed ${installed_targets})

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/RBiCGPackage.cmake)
endif()
