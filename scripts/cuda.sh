# shellcheck shell=bash
# Compiles the portable kernels for CUDA, with the Kokkos of Debian unstable. It links and runs
# nothing, and so needs no GPU.

KOKKOS_HEADERS=$CACHE/cuda/kokkos

# Debian's package has the headers of every back end. This turns CUDA on in the few that Kokkos's
# own configuration writes.
prepare_kokkos_for_cuda() {
  local archives headers=$CACHE/cuda/download/usr/include/kokkos
  archives=$(debian_archives)
  fetch_with_apt "$CACHE/cuda" "deb ${archives%% *} sid main" download libkokkos-dev
  dpkg-deb --extract "$CACHE"/cuda/download/*.deb "$CACHE/cuda/download"
  sed -Ei 's,/\* #undef (\w+_ENABLE_CUDA|KOKKOS_ARCH_AMPERE(80)?) \*/,#define \1,' \
    "$headers/KokkosCore_config.h" "$headers/desul/atomics/Config.hpp"
  echo '#include <fwd/Kokkos_Fwd_CUDA.hpp>' >>"$headers/KokkosCore_Config_FwdBackend.hpp"
  echo '#include <decl/Kokkos_Declare_CUDA.hpp>' >>"$headers/KokkosCore_Config_DeclareBackend.hpp"
  echo '#include <setup/Kokkos_Setup_Cuda.hpp>' >>"$headers/KokkosCore_Config_SetupBackend.hpp"
  mv "$headers" "$KOKKOS_HEADERS"
}

compile_for_cuda() {
  local object=$ROOT/build/cuda/PortableKernels.o
  command -v nvcc >/dev/null || fail "nvcc is not on the PATH; install NVIDIA's CUDA toolkit"
  require_packages g++
  [[ -d $KOKKOS_HEADERS ]] || prepare_kokkos_for_cuda
  mkdir -p "$(dirname "$object")"
  # A kernel that calls a function of the host would otherwise only get a warning.
  nvcc -x cu -std=c++20 -O2 -arch=sm_80 --extended-lambda -Werror all-warnings -Xcompiler -fopenmp \
    -isystem "$KOKKOS_HEADERS" -I packages/kernels/include -c test/cuda/PortableKernels.cpp -o "$object"
  echo "dev: compiled for CUDA into $object, with $(grep -m 1 -o 'KOKKOS_VERSION [0-9]\+' \
    "$KOKKOS_HEADERS/KokkosCore_config.h")"
}
