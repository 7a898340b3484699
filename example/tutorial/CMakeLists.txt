# The tutorial's project. Like one of your own, it is built against an installed RBiCG.
cmake_minimum_required(VERSION 3.21)
project(Tutorial LANGUAGES CXX)

find_package(RBiCG 0.2 REQUIRED)

add_executable(plain_belos ../plain_belos.cpp)
target_link_libraries(plain_belos PRIVATE RBiCG::tpetra)

add_executable(sensor_adjoint ../sensor_adjoint.cpp)
target_link_libraries(sensor_adjoint PRIVATE RBiCG::tpetra RBiCG::io)
