# shellcheck shell=bash
# Compiles the portable kernels for CUDA, against the Kokkos of Debian unstable. Runs nothing, and so
# needs no GPU.

compile_for_cuda() {
  local home=$CACHE/cuda
  command -v nvcc >/dev/null || fail "nvcc is not on the PATH; install NVIDIA's CUDA toolkit"
  require_packages g++ cmake ninja-build
  [[ -d $home/source ]] || fetch_debian_source kokkos "$home" sid
  mkdir -p "$ROOT/build/cuda"
  cmake -G Ninja -S "$ROOT/test/cuda" -B "$ROOT/build/cuda" "-DKOKKOS_SOURCE=$home/source" \
    "-DCMAKE_CXX_COMPILER=$home/source/bin/nvcc_wrapper" >"$ROOT/build/cuda/configure.log" 2>&1 ||
    fail "configuring Kokkos failed; see build/cuda/configure.log"
  cmake --build "$ROOT/build/cuda" --parallel "$JOBS" --target portable_kernels
  grep -E 'Kokkos version|CUDA' "$ROOT/build/cuda/configure.log" | head -n 3
  echo "dev: the portable kernels compile for CUDA"
}
