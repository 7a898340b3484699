# The files behind find_package(RBiCG). Each target has installed itself and its headers.

include(CMakePackageConfigHelpers)

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/RBiCG")
configure_package_config_file(cmake/RBiCGConfig.cmake.in RBiCGConfig.cmake
  INSTALL_DESTINATION "${config_folder}" NO_SET_AND_CHECK_MACRO)
# As the libraries' SOVERSION.
write_basic_package_version_file(RBiCGConfigVersion.cmake COMPATIBILITY SameMinorVersion)

install(EXPORT RBiCGTargets NAMESPACE RBiCG:: DESTINATION "${config_folder}")
install(FILES
  "${RBiCG_BINARY_DIR}/RBiCGConfig.cmake"
  "${RBiCG_BINARY_DIR}/RBiCGConfigVersion.cmake"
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
