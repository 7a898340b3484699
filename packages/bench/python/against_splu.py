"""Times the Python module beside SciPy's splu, which factors each matrix anew.

Ours runs on its defaults, and splu with the better of two orderings. They take turns.
"""

import argparse
import json
import multiprocessing
import resource
import statistics
import subprocess
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat, mmread
from scipy.sparse.linalg import splu

import rbicg

System = tuple[Any, Any, Any]

WORKLOADS = ["heat", "tomography", "cavity3d", "advection", "reservoir", "topology", "cavity",
             "waves", "eddy", "euler", "rail", "2D"]
TOLERANCE = 1e-8
ORDERINGS: list[dict[str, Any]] = [
    {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.001, "options": {"SymmetricMode": True}},
    {"permc_spec": "COLAMD"}]
# A peer that is slower still says nothing that a bound would not.
LONGEST_OVER_OURS = 5
# The matrices of a sequence take about equally long to factor.
LONGEST_OVER_MEAN = 1.5
MOST_BYTES = 16 << 30
# Shorter runs are made three times.
BUDGET_SECONDS = 12


def load(name: str, options: argparse.Namespace) -> list[System]:
    """Empty if the workload's data is absent."""
    if name == "rail":
        folder = options.data / "rail" / "rail_79841"
        if not folder.is_dir():
            return []
        E, A, B, C = (mmread(next(folder.glob(f"{part}.mtx*"))) for part in "EABC")
        b, c = B.toarray()[:, 1], C.toarray()[5]
        return [((7e-6 * (1 + 0.4 * (-0.8)**i) * E - A).tocsr(), b, c) for i in range(10)]
    if name == "2D":
        with tempfile.TemporaryDirectory() as out:
            subprocess.run([options.driver, "gallery", "transport-2d", "--cells", "512", "--out",
                            out], check=True, stdout=subprocess.DEVNULL)
            parts = [[mmread(f"{out}/{part}_{i}.mtx") for part in "Abc"] for i in range(10)]
        return [(A.tocsr(), b, c) for A, b, c in parts]
    paths = sorted((options.workloads / name).glob("[0-9]*.mat"), key=lambda path: int(path.stem))
    return [(file["A"].tocsr(), file["b"], file["c"]) for file in map(loadmat, paths)]


def passes(system: System, x: Any, y: Any) -> bool:
    A, b, c = system
    # The slack is for the rounding of the residual itself.
    return all(np.all(np.linalg.norm(rhs - image, axis=0)
                      <= 1.001 * TOLERANCE * np.linalg.norm(rhs, axis=0))
               for rhs, image in ((b, A @ x), (c, A.conj().T @ y)))


def time_ours(systems: list[System]) -> tuple[float, float]:
    """The seconds that Python sees, and those of the library's set-up and solves."""
    pairs = sum(b.size // len(b) for _, b, _ in systems)
    solver = rbicg.Solver(tol=TOLERANCE, expected_systems=pairs)
    seconds = inside = 0.0
    for system in systems:
        start = time.perf_counter()
        x, y = solver.solve_pair(*system)
        seconds += time.perf_counter() - start
        assert passes(system, x, y) and solver.statistics is not None
        inside += solver.statistics.setup_seconds + solver.statistics.solve_seconds
    return seconds, inside


def run_splu(systems: list[System], ordering: dict[str, Any], results: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    for A, b, c in systems:
        by_columns = A.tocsc()
        start = time.perf_counter()
        try:
            factors = splu(by_columns, **ordering)
        except (MemoryError, RuntimeError):
            return results.send(np.inf)
        x, y = factors.solve(b), factors.solve(c, "H")
        seconds = time.perf_counter() - start
        results.send(seconds if passes((A, b, c), x, y) else np.inf)


def time_splu(systems: list[System], ordering: dict[str, Any], limit: float) -> float:
    """Infinite if it fails or takes longer than the limit. Only a process can be stopped."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=run_splu,
                                                          args=(systems, ordering, sender))
    process.start()
    seconds = 0.0
    for _ in systems:
        # The second is for what is not timed.
        is_in_time = receiver.poll(LONGEST_OVER_MEAN * limit / len(systems) + 1)
        seconds += receiver.recv() if is_in_time else np.inf
        if seconds > limit:
            seconds = np.inf
            break
    process.kill()
    process.join()
    return seconds


def compare(name: str, systems: list[System]) -> dict[str, Any]:
    ours = [time_ours(systems)]
    best, peer = ORDERINGS[0], [np.inf]
    for ordering in ORDERINGS:
        seconds = time_splu(systems, ordering, min(peer[0], LONGEST_OVER_OURS * ours[0][0]))
        if seconds < peer[0]:
            best, peer = ordering, [seconds]
    for _ in range(2 if ours[0][0] < BUDGET_SECONDS else 0):
        ours.append(time_ours(systems))
        if peer[0] < BUDGET_SECONDS:
            peer.append(time_splu(systems, best, 2 * BUDGET_SECONDS))
    seconds, inside = statistics.median_low(ours)
    ratio = statistics.median(peer) / seconds
    return {"workload": name, "unknowns": systems[0][0].shape[0],
            "our seconds": float(f"{seconds:.3g}"),
            "over the library's own": round(seconds / inside, 3),
            "splu's time over ours":
                float(f"{ratio:.3g}") if np.isfinite(ratio) else f"above {LONGEST_OVER_OURS}",
            "its ordering": best["permc_spec"] if np.isfinite(ratio) else ""}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in "--driver", "--out", "--workloads", "--data":
        parser.add_argument(flag, type=Path, required=True)
    parser.add_argument("--only", nargs="+", default=WORKLOADS, help="the workloads to run")
    options = parser.parse_args()
    rows: list[dict[str, Any]] = []
    for name in options.only:
        systems = load(name, options)
        if not systems:
            print(f"Skipped {name}: its data is absent.")
            continue
        rows.append(compare(name, systems))
        titles = [title.ljust(13) for title in rows[0]]
        if len(rows) == 1:
            print("|", " | ".join(titles), "|\n|", " | ".join("-" * len(t) for t in titles), "|")
        cells = (str(cell).ljust(len(title)) for title, cell in zip(titles, rows[-1].values()))
        print("|", " | ".join(cells), "|", flush=True)
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "python.json").write_text(json.dumps(rows, indent=1) + "\n")


if __name__ == "__main__":
    main()
