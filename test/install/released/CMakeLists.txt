cmake_minimum_required(VERSION 3.21)
project(Released LANGUAGES CXX)

find_package(RBiCG 0.1 REQUIRED COMPONENTS tpetra io gallery irka)

# The program in `folder`, with all the headers that its release had.
function(add_released name folder)
  file(STRINGS ${folder}/headers.txt headers)
  list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>")
  list(JOIN headers "\n" includes)
  file(CONFIGURE OUTPUT ${name}.hpp CONTENT "${includes}\n")
  add_executable(${name} ${folder}/main.cpp)
  target_compile_options(${name} PRIVATE -include "${CMAKE_BINARY_DIR}/${name}.hpp")
  target_link_libraries(${name} PRIVATE RBiCG::io RBiCG::gallery RBiCG::irka)
endfunction()

add_released(released .)
add_released(released_5f5457e 5f5457e)
