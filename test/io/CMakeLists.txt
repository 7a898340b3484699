rbicg_add_test(NAME file_formats ONE_THREAD WITH_DATA
  SOURCES
    format/AtomicFileTest.cpp
    format/DecodingTest.cpp
    format/HarwellBoeingTest.cpp
    format/LimitsTest.cpp
    format/MatrixMarketTest.cpp
    format/MatrixMarketWriterTest.cpp
    format/NumberListTest.cpp
    format/PublishedFilesTest.cpp
  LIBRARIES rbicg_file_formats ZLIB::ZLIB GTest::gmock GTest::gtest_main)
if(TARGET RBiCG::MATIO)
  target_sources(rbicg_test_file_formats PRIVATE format/MatFileTest.cpp)
  rbicg_link_library(rbicg_test_file_formats MATIO)
endif()

rbicg_add_test(NAME io RANKS 1 2 3 ONE_THREAD
  SOURCES DistributedFilesTest.cpp ../gallery/GalleryTest.cpp
  LIBRARIES rbicg_test_support)
