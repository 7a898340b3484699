#!/usr/bin/env bash
# One core against two threads and two ranks. They take turns, three times, so that a slow minute
# hits all alike.
# usage: bench-scaling.sh RBICG_BENCH FOLDER [ARGUMENTS]
set -euo pipefail
bench=$1 out=$2
shift 2

for round in 1 2 3; do
  "$bench" speed --out "$out/one-core-$round" "$@"
  "$bench" speed --threads 2 --out "$out/two-threads-$round" "$@"
  mpiexec -n 2 "$bench" speed --out "$out/two-ranks-$round" "$@"
done | awk -F ' *[|] *' '
  function median(values, key,  a, b, c) {
    a = values[key, 1]; b = values[key, 2]; c = values[key, 3]
    return (a - b) * (a - c) <= 0 ? a : (b - a) * (b - c) <= 0 ? b : c
  }
  function speedUp(values, alone, key) {
    return sprintf("%.2f", median(values, alone) / median(values, key))
  }
  /^Skipped/ && !seen[$0]++ { print }
  $3 ~ /^[0-9]+$/ { key = $2 SUBSEP $3 SUBSEP $4
                    if (!(key in rounds)) keys[++count] = key
                    r = ++rounds[key]
                    seconds[key, r] = $5; solving[key, r] = $5 - $7; iterations[key] = $6 }
  END { format = "| %-10s | %5s | %7s | %7s | %10s | %8s | %-16s | %14s |\n"
        printf format, "workload", "ranks", "threads", "seconds", "iterations", "speed-up",
               "in each round", "without set-up"
        printf format, "---", "---", "---", "---", "---", "---", "---", "---"
        for (i = 1; i <= count; ++i) {
          key = keys[i]; split(key, part, SUBSEP); alone = part[1] SUBSEP 1 SUBSEP 1; each = ""
          for (r = 1; r <= 3 && key != alone; ++r) {
            each = each sprintf("%s%.2f", r > 1 ? ", " : "", seconds[alone, r] / seconds[key, r])
          }
          printf format, part[1], part[2], part[3], median(seconds, key), iterations[key],
                 speedUp(seconds, alone, key), each,
                 key == alone || iterations[key] == "" ? "" : speedUp(solving, alone, key)
        } }'
