#!/usr/bin/env bash
# What only a whole process shows: exit statuses, one message on many ranks, signals and limits.
# usage: process_test.sh RBICG MPIEXEC IS_SANITIZED HAS_THREADS
set -euo pipefail
rbicg=$1 mpiexec=$2 is_sanitized=$3 has_threads=$4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "FAILED: $*" && cat out err
  exit 1
}

# Arguments: the exit status, a pattern that exactly one line of the output has, and the command.
expect() {
  local wanted=$1 pattern=$2 status=0
  shift 2
  "$@" >out 2>err || status=$?
  [[ $status -eq $wanted ]] || fail "status $status instead of $wanted: $*"
  [[ $(cat out err | grep -c -e "$pattern") -eq 1 ]] || fail "not one line with '$pattern': $*"
}

limited() { (ulimit "$1" "$2" && shift 2 && exec "$@"); }

expect 0 '^Trilinos [0-9]' "$rbicg" --version
for verb in solve reduce gallery parameters; do expect 0 '^Example' "$rbicg" $verb --help; done
expect 2 'name a verb' "$rbicg"
expect 0 'Wrote 2 systems' "$rbicg" gallery transport-2d --cells 64 --count 2 --out g
"$rbicg" parameters >defaults.xml
expect 0 '^system 1: converged' "$mpiexec" -n 2 "$rbicg" solve --xml defaults.xml --matrix g/A_?.mtx
expect 1 'iteration limit' "$mpiexec" -n 2 "$rbicg" solve --matrix g/A_0.mtx \
  --set 'Solver/Maximum Iterations=1'
expect 2 '^rbicg: .*absent.mtx' "$mpiexec" -n 3 "$rbicg" solve --matrix absent.mtx
expect 2 '^rbicg: a\\x1b' "$rbicg" solve --matrix $'a\e[2J'

# The flag goes before the environment, and that before the share of the cores.
threads_of() {
  "$@" --matrix g/A_0.mtx --quiet --out threads
  sed -n 's/^ *"threads": \([0-9]*\).*/\1/p' threads/report.json
}
if [[ $has_threads == 1 ]]; then
  [[ $(threads_of "$rbicg" solve --threads 3) == 3 ]] || fail "--threads was ignored"
  [[ $(threads_of env OMP_NUM_THREADS=4 "$rbicg" solve) == 4 ]] || fail "OMP_NUM_THREADS was ignored"
fi
cpu=$(sed -n 's/^Cpus_allowed_list:\s*\([0-9]*\).*/\1/p' /proc/self/status)
[[ $(threads_of env -u OMP_NUM_THREADS taskset -c "$cpu" "$rbicg" solve) == 1 ]] ||
  fail "several threads on one core"
expect 2 '^rbicg: .*threads' "$rbicg" solve --matrix g/A_0.mtx --threads 100000
expect 2 '^rbicg: RBICG_KERNELS' env RBICG_KERNELS=fast "$rbicg" solve --matrix g/A_0.mtx

# A header that promises the impossible is refused before anything is allocated.
banner='%%MatrixMarket matrix coordinate real general'
printf '%s\n2000000000 2000000000 1\n1 1 1\n' "$banner" >rows.mtx
printf '%s\n5 5 9000000000000\n1 1 1\n' "$banner" >entries.mtx
if [[ $is_sanitized == 0 ]]; then
  for file in rows entries; do
    expect 2 "^rbicg: $file.mtx" limited -v 3000000 "$rbicg" solve --matrix $file.mtx
  done
fi

# A disk that fills up between two systems. MPI could not start under the limit.
solve_until_full() {
  "$rbicg" solve --matrix g/A_0.mtx large/A_0.mtx --out full \
    --set 'Solver Type=BiCG' 'Solver/Convergence Tolerance=1e-2' &
  until [[ -f full/x_0.mtx ]]; do kill -0 $! || return; done
  prlimit --pid $! --fsize=1000000
  wait $!
}
"$rbicg" gallery transport-2d --cells 600 --count 1 --out large >out
expect 2 '^rbicg: full/x_1.mtx' solve_until_full
[[ $(find full -type f | sort | xargs) == 'full/parameters.xml full/report.html full/report.json full/x_0.mtx' ]] ||
  fail "a full disk left: $(ls -A full)"

# An interrupt leaves whole files only.
matrices=()
for _ in {1..2000}; do matrices+=(g/A_0.mtx g/A_1.mtx); done
"$rbicg" solve --matrix "${matrices[@]}" --out cut --save-recycle cut >out 2>err &
until [[ -f cut/x_3.mtx ]]; do kill -0 $! && sleep 0.02; done
kill -TERM $!
! wait $! || fail "the run ignored SIGTERM"
[[ -z $(find cut -name '.*') ]] || fail "an interrupt left: $(ls -A cut)"
[[ $(wc -l cut/x_*.mtx | awk '$2 != "total" {print $1}' | sort -u) == 3971 ]] || fail "a cut solution"
grep -q '"status": "incomplete"' cut/report.json || fail "no report of the finished systems"
expect 0 'converged,.* [1-9][0-9]* recycled' "$rbicg" solve --matrix g/A_0.mtx --load-recycle cut
