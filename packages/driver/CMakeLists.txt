# The pages need neither Trilinos nor MPI.
add_library(rbicg_html STATIC
  src/html/Axis.cpp
  src/html/Chart.cpp
  src/html/Drawing.cpp
  src/html/HtmlReport.cpp
  src/html/Legend.cpp
  src/html/Markup.cpp
  src/html/NumberText.cpp
  src/html/Page.cpp
  src/html/Palette.cpp
  src/html/ReduceCharts.cpp
  src/html/ReducePage.cpp
  src/html/ReportContent.cpp
  src/html/Series.cpp
  src/html/SolveCharts.cpp
  src/html/SolvePage.cpp
  src/html/Table.cpp)
target_include_directories(rbicg_html PUBLIC include PRIVATE src)
target_link_libraries(rbicg_html PUBLIC nlohmann_json::nlohmann_json)
rbicg_private_flags(rbicg_html)

# All but main(), for the tests and the benchmark to link.
add_library(rbicg_driver STATIC
  src/CommandLine.cpp
  src/Console.cpp
  src/GalleryCommand.cpp
  src/ModelFolder.cpp
  src/ModelParts.cpp
  src/NodeFiles.cpp
  src/OutputFolder.cpp
  src/Pace.cpp
  src/ParametersCommand.cpp
  src/Program.cpp
  src/ReduceCommand.cpp
  src/Sequence.cpp
  src/Settings.cpp
  src/SolveCommand.cpp)
find_package(Threads REQUIRED)
target_link_libraries(rbicg_driver
  PUBLIC rbicg_html rbicg_frontend RBiCG::gallery
  PRIVATE CLI11::CLI11 Threads::Threads)
rbicg_private_flags(rbicg_driver)
# Nothing here is hot, and the higher level takes twice as long to compile.
foreach(target rbicg_html rbicg_driver)
  target_compile_options(${target} PRIVATE -Og)
endforeach()

rbicg_add_program(rbicg src/main.cpp)
target_link_libraries(rbicg PRIVATE rbicg_driver)
rbicg_install_target(rbicg)
