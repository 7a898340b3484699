# A project of its own, for `./dev cuda`. Its compiler is Kokkos's nvcc_wrapper.
cmake_minimum_required(VERSION 3.22)
project(RBiCGForCuda LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
option(Kokkos_ENABLE_CUDA "" ON)
option(Kokkos_ARCH_AMPERE80 "" ON)
add_subdirectory("${KOKKOS_SOURCE}" kokkos EXCLUDE_FROM_ALL)

add_library(portable_kernels OBJECT PortableKernels.cpp)
target_include_directories(portable_kernels PRIVATE ../../packages/kernels/include)
target_link_libraries(portable_kernels PRIVATE Kokkos::kokkos)
# A kernel that calls a function of the host would otherwise only get a warning.
target_compile_options(portable_kernels PRIVATE -O2 "SHELL:-Werror all-warnings")
