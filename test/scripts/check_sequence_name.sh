#!/usr/bin/env bash
# Runs an example with and without the "Sequence Name" of its XML file. A sequence that goes on
# shows in the iterations and residuals that it prints. It need not take fewer iterations, since
# fresh direct factors take one.
# usage: check_sequence_name.sh PROGRAM FILE.xml
set -euo pipefail
program=$1 named=$2
unnamed=$(mktemp)
trap 'rm "$unnamed"' EXIT
grep -v '"Sequence Name"' "$named" >"$unnamed"

solves_with() { "$program" "$1" | grep ' iterations, residual '; }

with=$(solves_with "$named")
without=$(solves_with "$unnamed")
if [[ $(solves_with "$unnamed") != "$without" ]]; then
  echo "two runs differ by themselves, so nothing can be told" >&2
  exit 1
elif [[ $with == "$without" ]]; then
  echo "the name changes nothing" >&2
  exit 1
fi
