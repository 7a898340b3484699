# What CPack makes of an installation.

# A .deb can depend only on a Trilinos that is a system package itself.
if(EXISTS /etc/debian_version AND Trilinos_DIR MATCHES "^(/usr)?/lib/")
  set(RBiCG_MAKES_DEB ON)
  set(CPACK_GENERATOR DEB)
else()
  set(CPACK_GENERATOR TGZ)
endif()

set(CPACK_PACKAGE_NAME rbicg)
set(CPACK_PACKAGE_CONTACT "The RBiCG contributors")
set(CPACK_PACKAGE_VENDOR "${CPACK_PACKAGE_CONTACT}")
set(CPACK_PACKAGE_DESCRIPTION "Solver managers for sequences of linear systems and their duals,
model reduction by IRKA, the rbicg program, and the Python module.")
set(CPACK_RESOURCE_FILE_LICENSE "${RBiCG_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Else CPack would warn that the Python module has no soname, which it needs none of.
set(CPACK_PROJECT_CONFIG_FILE "${RBiCG_BINARY_DIR}/CPackQuiet.cmake")
file(WRITE "${CPACK_PROJECT_CONFIG_FILE}" "set(CMAKE_SUPPRESS_DEVELOPER_WARNINGS ON CACHE INTERNAL \"\")\n")
# dpkg-shlibdeps adds what the binaries load; these are for find_package(RBiCG). Debian's Trilinos
# names Scotch's libraries in its package files without depending on them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "trilinos-all-dev, mpi-default-dev, libscotch-dev, libptscotch-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas-dev)
if(TARGET rbicg_python)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python3-scipy")
endif()

include(CPack)
