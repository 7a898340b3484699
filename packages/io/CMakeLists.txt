add_subdirectory(src/format)

rbicg_add_library(io
  src/DistributedReader.cpp
  src/DistributedWriter.cpp
  src/EntryBroadcast.cpp
  src/RecycleSpaceFile.cpp
  src/RowPartition.cpp
  $<TARGET_OBJECTS:rbicg_file_formats>)
target_link_libraries(rbicg_io PUBLIC RBiCG::tpetra PRIVATE ${ZLIB_LIBRARIES})
rbicg_link_library(rbicg_io METIS)
if(TARGET RBiCG::MATIO)
  rbicg_link_library(rbicg_io MATIO)
endif()
