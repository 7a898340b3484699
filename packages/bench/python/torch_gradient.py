"""Times a gradient through PyTorch, in turns with the two plain solves that it takes."""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch

import rbicg
import rbicg.torch

from against_splu import print_row
from workload_files import TOLERANCE, System, load

WORKLOADS = ["heat", "advection", "cavity", "waves", "euler", "rail", "2D"]
# Prepares one system, and returns the work that is timed.
Way = Callable[[rbicg.Solver, System], Callable[[], object]]


def plain(solver: rbicg.Solver, system: System) -> Callable[[], object]:
    return lambda: (solver.solve(system.A, system.b), solver.solve_adjoint(system.c))


def through_torch(matrix_of: Callable[[Any, Any], Any]) -> Way:
    """The gradient is that for all entries of A, and for b."""
    def prepare(solver: rbicg.Solver, system: System) -> Callable[[], object]:
        entries = system.A.tocoo()
        places = torch.from_numpy(np.array([entries.row, entries.col], np.int64))
        values, b = (torch.tensor(array, requires_grad=True) for array in (entries.data, system.b))
        c = torch.tensor(system.c)
        return lambda: rbicg.torch.solve(matrix_of(values, places), b, solver=solver).backward(c)

    return prepare


WAYS: dict[str, Way] = {
    "plain": plain,
    "triplets": through_torch(lambda values, places: (values, places)),
    "sparse tensor": through_torch(lambda values, places: torch.sparse_coo_tensor(places, values))}


def seconds_of(way: Way, systems: list[System]) -> float:
    solver, seconds = rbicg.Solver(tol=TOLERANCE), 0.0
    for system in systems:
        work = way(solver, system)
        start = time.perf_counter()
        work()
        seconds += time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, required=True, help="has rbicg-bench")
    parser.add_argument("--workloads", type=Path, required=True, help="what make.py has written")
    parser.add_argument("--out", type=Path, required=True, help="the folder for scratch files")
    parser.add_argument("--only", nargs="+", default=WORKLOADS, help="the workloads to run")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    is_first = True
    for name in options.only:
        with tempfile.TemporaryDirectory(dir=options.out) as scratch:
            systems = load(name, options.workloads, options.programs / "rbicg-bench", Path(scratch))
        if not systems:
            print(f"Skipped {name}: its data is absent.")
            continue
        turns = [[seconds_of(way, systems) for way in WAYS.values()] for _ in range(3)]
        best = dict(zip(WAYS, np.min(turns, axis=0)))
        seconds = best.pop("plain")
        ratios = {f"{way} over plain": round(best[way] / seconds, 2) for way in best}
        print_row({"workload": name, "unknowns": systems[0].A.shape[0],
                   "plain seconds": float(f"{seconds:.3g}"), **ratios}, is_first)
        is_first = False


if __name__ == "__main__":
    main()
