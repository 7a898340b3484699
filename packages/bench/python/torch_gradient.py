"""Times a gradient through PyTorch, in turns with the two plain solves that it takes."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import torch

import rbicg
import rbicg.torch

import harness
from workload_files import TOLERANCE, System

WORKLOADS = ["heat", "advection", "waves", "rail"]
# Prepares one system, and returns the work that is timed.
Way = Callable[[rbicg.Solver, System], Callable[[], object]]


def plain(solver: rbicg.Solver, system: System) -> Callable[[], object]:
    return lambda: (solver.solve(system.A, system.b), solver.solve_adjoint(system.c))


def through_torch(matrix_of: Callable[[Any, Any], Any]) -> Way:
    """The gradient is that for all entries of A, and for b. Making A is not timed."""
    def prepare(solver: rbicg.Solver, system: System) -> Callable[[], object]:
        entries = system.A.tocoo()
        places = torch.from_numpy(np.array([entries.row, entries.col], np.int64))
        values, b = (torch.tensor(array, requires_grad=True) for array in (entries.data, system.b))
        A, c = matrix_of(values, places), torch.tensor(system.c)
        c = c.to(torch.promote_types(values.dtype, c.dtype))
        return lambda: rbicg.torch.solve(A, b, solver=solver).backward(c)

    return prepare


WAYS: dict[str, Way] = {
    "plain": plain,
    "triplets": through_torch(lambda values, places: (values, places)),
    "sparse leaf": through_torch(lambda values, places: torch.sparse_coo_tensor(
        places, values.detach()).coalesce().requires_grad_())}


def seconds_of(way: Way, systems: list[System]) -> float:
    solver, seconds = rbicg.Solver(tol=TOLERANCE), 0.0
    for system in systems:
        work = way(solver, system)
        start = time.perf_counter()
        work()
        seconds += time.perf_counter() - start
    return seconds


def compare(systems: list[System], turns: int) -> harness.Row:
    times = [[seconds_of(way, systems) for way in WAYS.values()] for _ in range(turns)]
    best = dict(zip(WAYS, np.min(times, axis=0)))
    seconds = best.pop("plain")
    return {"plain seconds": float(f"{seconds:.3g}"),
            **{f"{way} over plain": round(best[way] / seconds, 2) for way in best}}


def main() -> None:
    options = harness.parser_for(__doc__, WORKLOADS).parse_args()
    torch.set_num_threads(1)
    harness.tabulate(options, "torch.json", lambda systems, _: compare(systems, options.turns))


if __name__ == "__main__":
    main()
