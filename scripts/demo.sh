#!/usr/bin/env bash
# Section 6.1 of the paper with three methods side by side, then a model reduction.
# usage: demo.sh RBICG FOLDER
set -euo pipefail
rbicg=$1 out=$2

"$rbicg" gallery convection-diffusion --out "$out/systems"

# Prints a row of the table. Earlier solutions are left out, as they would solve a repeated system
# without any iteration.
run() {
  printf '%-12s' "$1"
  "$rbicg" solve --matrix "$out"/systems/A_?.mtx --rhs "$out"/systems/b_?.mtx \
    --dual-rhs "$out"/systems/c_?.mtx --guess ones --dual-guess ones --out "$out/$1" \
    --set 'Preconditioner/fact: ilut level-of-fill=1' 'Solver/Num Recycled Solutions=0' "$2" |
    awk '/^system [0-9]/ { printf "%7d", $4 } /^systems/ { getline; printf "%7d%16s\n", $3, $4 }'
}

echo
echo "One convection-diffusion system, solved four times with ILUT without fill. Iterations:"
echo
echo "              run 1  run 2  run 3  run 4  total  worst residual"
run BiCG 'Solver Type=BiCG'
run Two-Sided 'Solver/Recycle Method=Two-Sided'
run Shared 'Solver/Recycle Method=Shared'

echo
echo "A heat-transfer model with two inputs and two outputs, reduced to 6 states by IRKA:"
echo
"$rbicg" gallery heat-transfer --convection 20 --out "$out/plate"
"$rbicg" reduce --model "$out/plate" --order 6 --frequencies 30 --out "$out/reduced" | grep -v '^step'

echo
echo "Open $out/Shared/report.html and $out/reduced/report.html in a browser."
