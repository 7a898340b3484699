#!/usr/bin/env bash
# Builds and runs the program in outside/ against RBiCG, or uses the Python module, obtained in one
# of four ways.
# usage: check.sh prefix|fetch|deb|pip SOURCE BUILD, with the environment that CMakeLists.txt sets.
set -euo pipefail

WAY=$1 SOURCE=$2 BUILD=$3
WORK=$PWD/$WAY

fail() {
  echo "install test: $*" >&2
  exit 1
}

# Arguments: the build folder, and options for CMake.
configure_outside() {
  "$CMAKE" -S "$SOURCE/test/install/outside" -B "$@" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
}

# Arguments: options for CMake.
run_outside() {
  configure_outside "$WORK/build" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 "$@"
  "$CMAKE" --build "$WORK/build" --target outside --parallel 1
  "$CTEST" --test-dir "$WORK/build" --verbose --no-tests=error
}

# Arguments: a Python, and the folder that its module must come from.
check_module() (
  cd "$WORK"
  "$1" -B -c 'import sys, rbicg; sys.exit(not rbicg.__file__.startswith(sys.argv[1]))' "$2" ||
    fail "the module does not come from $2"
  "$1" -B "$SOURCE/example/design_optimization.py"
)

# Argument: a prefix that is not where it was installed to.
check_prefix() {
  local prefix=$1 program loaded
  if grep -rlF --include='*.cmake' -e "$SOURCE/" -e "$BUILD/" "$prefix"; then
    fail "these files name the source or the build folder"
  fi
  # As for the .deb, CMake comes to the prefix only after the PATH, where users put the build's bin.
  # A library with sanitizers needs a program with them.
  PATH=$BUILD/bin:$PATH run_outside "-DCMAKE_SYSTEM_PREFIX_PATH=$prefix" \
    "-DCMAKE_CXX_FLAGS=$LIBRARY_FLAGS"
  "$prefix/bin/rbicg" --version
  if [[ -n $PYTHON && $LIBRARY_FLAGS != *sanitize* ]]; then
    PYTHONPATH=$prefix/lib/python3/dist-packages check_module "$PYTHON" "$prefix"
  fi
  for program in "$prefix/bin/rbicg" "$WORK/build/outside"; do
    loaded=$(ldd "$program" | grep librbicg_)
    if grep -vF "=> $prefix/" <<<"$loaded"; then fail "$program loads these from elsewhere"; fi
  done
}

# Arguments: the driver, a release's program, and the folder of what that release wrote for the
# gallery's transport-2d with 8 cells, and for its heat-transfer.
check_stored_work() {
  local rbicg=$1 stored=$3 key list
  "$2" "$stored" system | grep -x "stored vectors: 3, used: 3"
  rm -rf run space reduced ./*.xml
  cp -R "$stored"/{*.xml,space} .
  "$rbicg" solve --xml parameters.xml --load-recycle space --out run
  grep '"recycle_dimension": *3' run/report.json
  grep -o '"[a-z_]*":' "$stored/report.json" | sort -u | while read -r key; do
    grep -qF "$key" run/report.json || fail "report.json has lost $key"
  done
  for list in ./*.xml; do "$rbicg" solve --xml "$list" --out run; done
  "$rbicg" reduce --model "$stored/model" --order 1 --out reduced
}

# Argument: a prefix.
check_released_work() (
  local rbicg=$1/bin/rbicg released=$SOURCE/test/install/released
  cd "$WORK"
  "$rbicg" gallery transport-2d --cells 8 --count 1 --out system
  "$CMAKE" -S "$released" -B released "-DCMAKE_PREFIX_PATH=$1" "-DCMAKE_CXX_FLAGS=$LIBRARY_FLAGS"
  "$CMAKE" --build released
  check_stored_work "$rbicg" released/released "$released/stored"
  check_stored_work "$rbicg" released/released_5f5457e "$released/5f5457e/stored"
)

check_moved_prefix() {
  "$CMAKE" --install "$BUILD" --prefix "$WORK/installed" >/dev/null
  mv "$WORK/installed" "$WORK/moved here"
  check_prefix "$WORK/moved here"
  if [[ -n $(find "$WORK/moved here" -name 'librbicg_epetra*') ]]; then
    "$CMAKE" --build "$WORK/build" --target outside_epetra
    "$WORK/build/outside_epetra"
  fi
  check_released_work "$WORK/moved here"
  if configure_outside "$WORK/build" -DCOMPONENTS=absent >"$WORK/absent.log" 2>&1; then
    fail "find_package accepts a component that does not exist"
  fi
  grep "without RBiCG::absent" "$WORK/absent.log"
}

# Argument: a prefix. Runs the tutorial's commands, except the first block, which installs.
check_tutorial() (
  mkdir "$WORK/checkout"
  cp -R "$SOURCE/example" "$WORK/checkout"
  cd "$WORK/checkout"
  awk '/^```sh/ { ++count; inside = 1; next } /^```/ { inside = 0 } inside && count > 1' \
    "$SOURCE/docs/tutorial.md" >commands.sh
  CMAKE_PREFIX_PATH=$1 CXXFLAGS=$LIBRARY_FLAGS PATH=$1/bin:$PATH bash -ex commands.sh
  grep '"status": "converged"' build/tutorial/run/report.json
)

check_deb() {
  local depends package
  "$CPACK" --config "$BUILD/CPackConfig.cmake" -B "$WORK"
  depends=$(dpkg-deb --field "$WORK"/rbicg_*.deb Depends)
  echo "Depends: $depends"
  for package in trilinos-all-dev libtrilinos-belos libtrilinos-ifpack2 libmetis libexpat zlib1g; do
    [[ $depends == *$package* ]] || fail "the package does not depend on $package"
  done
  dpkg-deb --extract "$WORK"/rbicg_*.deb "$WORK/root"
  check_prefix "$WORK/root/usr"
  check_tutorial "$WORK/root/usr"
}

# Argument: a build folder of the outside program, with RBiCG as a subproject.
check_parent_is_untouched() {
  local command
  "$CTEST" --test-dir "$1" --show-only | grep -x "Total Tests: 1" || fail "the parent gained tests"
  command=$(grep '"command".*outside/main.cpp' "$1/compile_commands.json")
  if grep -E -e ' -(W|O[1-3]|DNDEBUG|ffp)' <<<"$command"; then fail "the parent gained flags"; fi
  "$CMAKE" --install "$1" --prefix "$WORK/parent"
  [[ ! -e $WORK/parent ]] || fail "the parent gained install rules"
}

# Of the working tree's files, whether or not they are committed or in a repository at all.
make_repository() {
  mkdir "$WORK/repository"
  cp -R "$SOURCE"/{CMakeLists.txt,LICENSE,pyproject.toml,cmake,src,packages,test,example} \
    "$WORK/repository"
  unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE
  export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
  git -c init.defaultBranch=main init --quiet "$WORK/repository"
  git -C "$WORK/repository" add --all
  git -C "$WORK/repository" -c user.name=test -c user.email=test@example.invalid commit -qm copy
}

check_pip() {
  make_repository
  "$PYTHON" -m venv --system-site-packages "$WORK/venv"
  # With this build's flags, the compiler cache has nearly everything.
  CMAKE_ARGS="-DTrilinos_DIR='$TRILINOS' -DRBiCG_WARNINGS_AS_ERRORS=$WERROR" \
    "$WORK/venv/bin/pip" install --no-index --no-cache-dir "git+file://${WORK// /%20}/repository"
  check_module "$WORK/venv/bin/python" "$WORK/venv"
  if ldd "$WORK"/venv/lib/*/site-packages/rbicg/_core*.so | grep librbicg_; then
    fail "the module needs libraries that pip has not installed"
  fi
}

check_fetch() {
  make_repository
  run_outside "-DGIT_URL=file://$WORK/repository" "-DTrilinos_DIR=$TRILINOS" \
    -DRBiCG_SHARED_LIBS=OFF
  if ldd "$WORK/build/outside" | grep librbicg_; then fail "the libraries are not static"; fi
  check_parent_is_untouched "$WORK/build"
  # FetchContent has just built through add_subdirectory. This parent has no build type.
  configure_outside "$WORK/plain" "-DSUBDIRECTORY=$WORK/repository" "-DTrilinos_DIR=$TRILINOS"
  check_parent_is_untouched "$WORK/plain"
}

unset CXXFLAGS CMAKE_BUILD_TYPE DESTDIR PYTHONPATH
case $WAY in
  prefix) check=check_moved_prefix ;;
  fetch) check=check_fetch ;;
  deb) check=check_deb ;;
  pip) check=check_pip ;;
  *) fail "unknown way '$WAY'" ;;
esac
rm -rf "$WORK"
mkdir "$WORK"
"$check"
