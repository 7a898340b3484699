rbicg_add_test(NAME html ONE_THREAD
  SOURCES html/AxisTest.cpp html/ChartTest.cpp html/HtmlReportTest.cpp html/TextTest.cpp
  LIBRARIES rbicg_html GTest::gtest_main)
target_include_directories(rbicg_test_html PRIVATE ../../packages/driver/src)

rbicg_add_test(NAME driver RANKS 1 2
  SOURCES CommandsTest.cpp ProgressTest.cpp ../frontend/ParameterXmlTest.cpp
  LIBRARIES rbicg_test_support)
target_compile_definitions(rbicg_test_driver PRIVATE
  "RBICG_PARAMETERS_PAGE=\"${RBiCG_SOURCE_DIR}/docs/parameters.md\"")

# The sanitizers reserve more address space than any cap on memory allows.
string(FIND "${CMAKE_CXX_FLAGS}" -fsanitize sanitizer_position)
rbicg_add_run(NAME driver.process ONE_THREAD
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/process_test.sh" $<TARGET_FILE:rbicg> ${MPIEXEC_EXECUTABLE}
    $<NOT:$<EQUAL:${sanitizer_position},-1>> $<BOOL:${RBiCG_HAS_THREADS}>)
