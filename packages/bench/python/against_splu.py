"""Times the Python module on its defaults, in turns with the driver and with SciPy's splu."""

import argparse
import json
import subprocess
import time
from pathlib import Path
from typing import Any

import rbicg

import harness
import splu_peer
from workload_files import TOLERANCE, System

WORKLOADS = ["heat", "tomography", "cavity3d", "advection", "reservoir", "topology", "cavity",
             "waves", "eddy", "euler", "rail", "2D", "3D"]
# After this long, splu gets no further matrix and no further turn.
ENOUGH_SECONDS = 20


def time_module(systems: list[System]) -> tuple[float, float]:
    """The seconds that Python sees, and those of the library's set-up and solves."""
    solver = rbicg.Solver(tol=TOLERANCE,
                          expected_systems=sum(system.b.shape[1] for system in systems))
    seconds = inside = 0.0
    for system in systems:
        start = time.perf_counter()
        x, y = solver.solve_pair(system.A, system.b, system.c)
        seconds += time.perf_counter() - start
        assert system.passes(x, y) and solver.statistics is not None
        inside += solver.statistics.setup_seconds + solver.statistics.solve_seconds
    return seconds, inside


def time_driver(systems: list[System], driver: Path, out: Path) -> float:
    """Its set-up and solves, without reading and writing."""
    matrices = [system.files[0] for system in systems for _ in system.b.T]
    subprocess.run([driver, "solve", "--quiet", "--out", out, "--matrix", *matrices,
                    "--threads", str(rbicg.get_num_threads()),
                    "--rhs", *(system.files[1] for system in systems),
                    "--dual-rhs", *(system.files[2] for system in systems),
                    "--set", f"Solver/Convergence Tolerance={TOLERANCE}"], check=True)
    seconds = json.loads((out / "report.json").read_text())["seconds"]
    return float(seconds["setup"] + seconds["solve"])


def verdict_on(runs: list[splu_peer.Run], ours_each: float, limit: float) -> dict[str, Any]:
    """A ratio of the seconds for a matrix, a bound on it, or why splu has failed."""
    best = min(runs, key=lambda run: (bool(run.failure),
                                      sum(run.seconds) / max(len(run.seconds), 1)))
    ratio: float | str = best.failure
    if not best.failure:
        ratio = float(f"{sum(best.seconds) / len(best.seconds) / ours_each:.3g}")
    elif best.failure == splu_peer.TOO_SLOW:
        ratio = f"above {(sum(best.seconds) + limit) / (len(best.seconds) + 1) / ours_each:.3g}"
    return {"splu's time over ours": ratio, "its matrices": len(best.seconds),
            "its ordering": best.ordering["permc_spec"]}


def compare(systems: list[System], options: argparse.Namespace, scratch: Path) -> harness.Row:
    module, driver = [], []
    trial = splu_peer.best_ordering(systems[0], options.limit)
    peer: list[splu_peer.Run] = []
    for _ in range(options.turns):
        module.append(time_module(systems))
        driver.append(time_driver(systems, options.programs / "rbicg", scratch / "run"))
        so_far = [trial, *peer]
        if not so_far[-1].failure and sum(sum(run.seconds) for run in so_far) < ENOUGH_SECONDS:
            peer.append(splu_peer.run(systems, trial.ordering, options.limit, ENOUGH_SECONDS))
    # Whatever else the machine does can only add time.
    seconds, inside = min(module)
    return {"matrices": len(systems), "our seconds": float(f"{seconds:.3g}"),
            "over the driver's": round(seconds / min(driver), 2),
            "over the library's": round(seconds / inside, 2),
            **verdict_on(peer or [trial], seconds / len(systems), options.limit)}


def main() -> None:
    parser = harness.parser_for(__doc__, WORKLOADS)
    parser.add_argument("--limit", type=float, default=30, help="splu's seconds for a matrix [30]")
    options = parser.parse_args()
    harness.tabulate(options, "python.json",
                     lambda systems, scratch: compare(systems, options, scratch))


if __name__ == "__main__":
    main()
