"""Times SciPy's splu, which factors each matrix anew, in a process that can be stopped."""

import multiprocessing
import resource
import time
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any

from scipy.sparse.linalg import splu

from workload_files import System

ORDERINGS: list[dict[str, Any]] = [
    {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.001, "options": {"SymmetricMode": True}},
    {"permc_spec": "COLAMD"}]
MOST_BYTES = 16 << 30
# Weak pivoting may need these. More would not help.
MOST_REFINEMENTS = 2
TOO_SLOW = "too slow"


@dataclass
class Run:
    ordering: dict[str, Any]
    seconds: list[float] = field(default_factory=list)  # For each matrix that it got through.
    failure: str = ""


def run(systems: list[System], ordering: dict[str, Any], limit: float, enough: float) -> Run:
    """Gives each matrix `limit` seconds, and starts none after `enough` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=_send_times,
                                                          args=(systems, ordering, sender))
    process.start()
    sender.close()
    result = Run(ordering)
    try:
        while len(result.seconds) < len(systems) and sum(result.seconds) <= enough:
            receiver.recv()  # The clock starts.
            outcome = receiver.recv() if receiver.poll(limit) else TOO_SLOW
            if isinstance(outcome, str):
                result.failure = outcome
                break
            result.seconds.append(outcome)
    except EOFError:
        result.failure = "crashes"
    process.kill()
    process.join()
    return result


def best_ordering(first: System, limit: float) -> Run:
    """That of the fastest run; without any, one that was only too slow comes first."""
    runs: list[Run] = []
    for ordering in ORDERINGS:
        runs.append(run([first], ordering, limit, limit))
        limit = min([limit, *runs[-1].seconds])
    return min(runs, key=lambda run: (not run.seconds, run.seconds, run.failure != TOO_SLOW))


def _send_times(systems: list[System], ordering: dict[str, Any], results: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    for system in systems:
        by_columns = system.A.tocsc()
        results.send(None)
        try:
            results.send(_seconds_for(system, by_columns, ordering))
        except MemoryError:
            results.send("runs out of memory")
        except RuntimeError as error:
            results.send(f"fails: {str(error).strip()}")


def _seconds_for(system: System, by_columns: Any, ordering: dict[str, Any]) -> float | str:
    start = time.perf_counter()
    factors = splu(by_columns, **ordering)
    x, y = factors.solve(system.b), factors.solve(system.c, "H")
    for _ in range(1 + MOST_REFINEMENTS):
        seconds = time.perf_counter() - start
        if system.passes(x, y):
            return seconds
        primary, dual = system.residuals(x, y)
        x, y = x + factors.solve(primary), y + factors.solve(dual, "H")
    return "misses the tolerance"
