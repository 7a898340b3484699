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
  LIBRARIES rbicg_file_formats ZLIB::ZLIB GTest::gtest_main)
