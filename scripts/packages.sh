# shellcheck shell=bash
# shellcheck disable=SC2034  # ./dev reads the lists.
# The Debian packages that each verb needs, and their installation.

BUILD_PACKAGES=(g++ gfortran cmake ninja-build ccache trilinos-all-dev libopenmpi-dev openmpi-bin
  libopenblas-dev libscotch-dev libptscotch-dev libmetis-dev libmumps-dev libsuperlu-dev
  libsuitesparse-dev
  libhypre-dev libmatio-dev libcli11-dev nlohmann-json3-dev libfast-float-dev libexpat1-dev zlib1g-dev)
PYTHON_PACKAGES=(python3-dev pybind11-dev python3-scipy)
TEST_PACKAGES=(libgtest-dev libgmock-dev git dpkg-dev file "${PYTHON_PACKAGES[@]}" python3-pytest
  python3-mpi4py python3-matplotlib python3-pip python3-venv)
# Not for the trilinos16 root, which it would double.
FRAMEWORK_PACKAGES=(python3-torch)
LINT_PACKAGES=(clang-format clang-tidy shellcheck doxygen flake8 mypy)
BENCH_PACKAGES=(pkg-config libpetsc-real-dev)
WORKLOAD_PACKAGES=(python3-scipy python3-dolfinx-real python3-petsc4py)
FUZZ_PACKAGES=(clang libclang-rt-dev libfast-float-dev libmatio-dev zlib1g-dev)

can_be_root() {
  [[ $EUID -eq 0 ]] || { command -v sudo >/dev/null && { sudo -n true 2>/dev/null || sudo -v; }; }
}

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

require_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "dev: this system has no apt. It needs the equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  can_be_root || fail "cannot install without root or sudo. Needed: apt-get install ${missing[*]}"
  echo "dev: installing ${missing[*]}"
  # A broken third-party source must not keep Debian's own packages from installing.
  as_root apt-get update -qq || echo "dev: apt-get update failed; trying the lists at hand" >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    "${missing[@]}" >/dev/null
}

# Prints "ADDRESS SUITE" for the Debian archives that this system installs from, the main one first.
debian_archives() {
  local list
  # shellcheck disable=SC2016  # apt expands these fields.
  list=(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Label: Debian' 'Identifier: Packages')
  [[ -n $("${list[@]}") ]] || as_root apt-get update -qq >&2
  "${list[@]}" | sort -u -k2,2 | grep . || fail "apt knows no Debian archive"
}

# Runs apt-get in the empty folder HOME/download, with lists of its own, so that the system's
# sources stay as they are. Arguments: HOME, the lines of a sources.list, and those for apt-get.
fetch_with_apt() {
  local state=$1/apt download=$1/download
  rm -rf "$download"
  mkdir -p "$state/lists/partial" "$state/cache/archives/partial" "$download"
  echo "$2" >"$state/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache"
    -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  (cd "$download" && "${apt[@]}" "${@:3}" >/dev/null)
}
