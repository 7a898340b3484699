# shellcheck shell=bash
# The Trilinos of the `full` profile. Each step can be interrupted and resumes where it stopped.

FULL_HOME=$CACHE/full
FULL_PREFIX=$FULL_HOME/install
FULL_READY=$FULL_HOME/ready

fetch_trilinos_source() {
  require_packages dpkg-dev
  fetch_with_apt "$FULL_HOME" "$(debian_archives | sed 's/.*/deb-src & main/')" source trilinos
  mv "$FULL_HOME"/download/trilinos-*/ "$FULL_HOME/source"
  rm -rf "$FULL_HOME/download"
}

# Argument: the user's source folder, or nothing.
prepare_full_trilinos() {
  local source=${1:-$FULL_HOME/source}
  if [[ -f $FULL_READY ]] && [[ -z $1 || $(<"$FULL_READY") == "$source" ]]; then return; fi
  if [[ -n $1 ]]; then
    [[ -d $source/packages/belos ]] || fail "$source is not a Trilinos source folder"
  elif [[ ! -d $source ]]; then
    fetch_trilinos_source
  fi
  rm -f "$FULL_READY"
  if ! grep -qsFx "CMAKE_HOME_DIRECTORY:INTERNAL=$source" "$FULL_HOME/build/CMakeCache.txt"; then
    rm -rf "$FULL_HOME/build" "$FULL_PREFIX"
  fi
  echo "dev: building Trilinos in $FULL_HOME, once; this takes about half an hour of CPU time"
  mkdir -p "$FULL_HOME"
  if [[ ! -f $FULL_HOME/build/build.ninja ]]; then
    cmake -G Ninja -C "$ROOT/cmake/profiles/full-trilinos.cmake" -S "$source" -B "$FULL_HOME/build" \
      "-DCMAKE_INSTALL_PREFIX=$FULL_PREFIX" >"$FULL_HOME/configure.log" 2>&1 ||
      fail "configuring Trilinos failed; see $FULL_HOME/configure.log"
  fi
  cmake --build "$FULL_HOME/build" --parallel "$JOBS"
  cmake --install "$FULL_HOME/build" >/dev/null
  echo "$source" >"$FULL_READY"
}
