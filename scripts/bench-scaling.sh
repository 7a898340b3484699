#!/usr/bin/env bash
# One core against two threads and two ranks. Threads are fixed when a process starts, so this takes
# three processes.
# usage: bench-scaling.sh RBICG_BENCH FOLDER [ARGUMENTS]
set -euo pipefail
bench=$1 out=$2
shift 2

{
  OMP_NUM_THREADS=1 "$bench" speed --out "$out/one-core" "$@"
  OMP_NUM_THREADS=2 OMP_PROC_BIND=true "$bench" speed --out "$out/two-threads" "$@"
  OMP_NUM_THREADS=1 mpiexec -n 2 "$bench" speed --out "$out/two-ranks" "$@"
} | awk -F ' *[|] *' '
  BEGIN { format = "| %-9s | %5s | %7s | %7s | %10s | %8s |\n"
          printf format, "workload", "ranks", "threads", "seconds", "iterations", "speed-up"
          printf format, "---", "---", "---", "---", "---", "---" }
  /^Skipped/ { print }
  $3 ~ /^[0-9]+$/ { if (!($2 in alone)) alone[$2] = $5
                    printf format, $2, $3, $4, $5, $6, sprintf("%.2f", alone[$2] / $5) }'
