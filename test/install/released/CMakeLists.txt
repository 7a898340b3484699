cmake_minimum_required(VERSION 3.21)
project(Released LANGUAGES CXX)

find_package(RBiCG 0.1 REQUIRED COMPONENTS tpetra io gallery irka)

file(STRINGS headers.txt headers)
list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>")
list(JOIN headers "\n" includes)
file(CONFIGURE OUTPUT ReleasedHeaders.hpp CONTENT "${includes}\n")

add_executable(released main.cpp)
target_compile_options(released PRIVATE -include "${CMAKE_BINARY_DIR}/ReleasedHeaders.hpp")
target_link_libraries(released PRIVATE RBiCG::io RBiCG::gallery RBiCG::irka)
