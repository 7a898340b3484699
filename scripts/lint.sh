#!/usr/bin/env bash
# Checks the style of everything. BUILD is a finished build, which has compiled with -Werror.
# usage: lint.sh BUILD JOBS
set -euo pipefail
build=$1 jobs=$2

mapfile -t code < <(find src packages test example -name '*.[ch]pp' | sort)
mapfile -t scripts < <(find scripts test -name '*.sh' | sort)

echo "lint: layers"
/usr/bin/python3 -B scripts/check_layers.py .
echo "lint: clang-format"
clang-format --dry-run --Werror "${code[@]}"
echo "lint: shellcheck"
shellcheck --external-sources dev .ci/run "${scripts[@]}"
echo "lint: flake8 and mypy"
flake8 test packages example scripts
types=(mypy --strict --ignore-missing-imports --cache-dir "$build/mypy")
# Apart, since both have a module named rbicg.
"${types[@]}" test/reference packages/bench/workloads scripts
"${types[@]}" packages/python/{rbicg,backend} packages/bench/python example
echo "lint: doxygen"
mkdir -p build/api
doxygen docs/Doxyfile

# Most sources are compiled, and checked, as parts of a unity file. For those that the build does
# not know, clang-tidy borrows the flags of a neighbour.
mapfile -t units < <(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$build/compile_commands.json" | sort -u)
known=$(printf '%s\n' "${units[@]}" && grep -h '^#include "/' "${units[@]}")
for file in "${code[@]}"; do
  [[ $file == *.hpp || $known == *"$PWD/$file"* ]] || units+=("$PWD/$file")
done

echo "lint: clang-tidy, on ${#units[@]} units"
root_pattern=$(printf '%s' "$PWD" | sed 's/[][\\.*^$+?(){}|]/\\&/g')
printf '%s\0' "${units[@]}" |
  xargs -0 -P "$jobs" -n 1 clang-tidy -p "$build" --quiet --config-file=.clang-tidy \
    "--header-filter=^$root_pattern/(src|packages|test|example)/" \
    --extra-arg=-std=gnu++17 --extra-arg=-Wno-unknown-warning-option 2>&1 |
  sed '/ warnings\? generated\.$/d'
