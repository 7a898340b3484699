# What the driver and the Python module share.
add_library(rbicg_frontend STATIC
  src/ParameterXmlReader.cpp
  src/ParameterXmlWriter.cpp
  src/Report.cpp)
set_target_properties(rbicg_frontend PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(rbicg_frontend PUBLIC include)
target_compile_definitions(rbicg_frontend PUBLIC "RBICG_VERSION=\"${RBiCG_VERSION}\"")
target_link_libraries(rbicg_frontend
  PUBLIC RBiCG::irka RBiCG::io nlohmann_json::nlohmann_json
  PRIVATE EXPAT::EXPAT)
rbicg_private_flags(rbicg_frontend)
# The latest Expat deprecates a call whose successor the older ones lack.
set_source_files_properties(src/ParameterXmlReader.cpp PROPERTIES
  COMPILE_OPTIONS -Wno-deprecated-declarations)
# Nothing here is hot, and the higher level takes twice as long to compile.
target_compile_options(rbicg_frontend PRIVATE -Og)
