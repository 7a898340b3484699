# The serial file layer. It needs neither Trilinos nor MPI, so it can be tested and fuzzed alone.
add_library(rbicg_file_formats OBJECT
  AtomicFile.cpp
  ByteSource.cpp
  EntryStream.cpp
  ForeignFormats.cpp
  FortranFormat.cpp
  FortranSection.cpp
  HarwellBoeingHeader.cpp
  HarwellBoeingReader.cpp
  LineReader.cpp
  MatFile.cpp
  MatStructure.cpp
  Matio.cpp
  MatrixFile.cpp
  MatrixMarketHeader.cpp
  MatrixMarketReader.cpp
  MatrixMarketWriter.cpp
  NumberListReader.cpp
  Numbers.cpp
  Text.cpp
  TextDecoder.cpp
  TextFile.cpp
  UnfinishedFile.cpp)
set_target_properties(rbicg_file_formats PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(rbicg_file_formats PUBLIC cxx_std_17)
target_include_directories(rbicg_file_formats
  PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/../../include>")
target_link_libraries(rbicg_file_formats PRIVATE ZLIB::ZLIB FastFloat::fast_float)
rbicg_private_flags(rbicg_file_formats)
if(TARGET RBiCG::MATIO)
  rbicg_link_library(rbicg_file_formats MATIO)
  target_link_libraries(rbicg_file_formats PRIVATE ${CMAKE_DL_LIBS})
  target_compile_definitions(rbicg_file_formats PRIVATE RBICG_HAVE_MATIO)
endif()
