#!/usr/bin/env bash
# libFuzzer on the matrix file readers. What it finds is left in FOLDER.
# usage: fuzz.sh FOLDER SECONDS
set -euo pipefail
out=$1 seconds=$2

mkdir -p "$out/corpus"
clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -Ipackages/io/include packages/io/src/format/*.cpp test/io/fuzz/MatrixFileFuzzer.cpp -lz \
  -DRBICG_HAVE_MATIO -lmatio -o "$out/fuzzer"
"$out/fuzzer" "-max_total_time=$seconds" -max_len=2048 "-artifact_prefix=$out/" "$out/corpus" \
  test/io/fuzz/seeds
