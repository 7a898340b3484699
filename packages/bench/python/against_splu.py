"""Times the Python module on its defaults, in turns with the driver and with SciPy's splu."""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import rbicg

import splu_peer
from workload_files import TOLERANCE, System, load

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


def compare(name: str, systems: list[System], options: argparse.Namespace,
            scratch: Path) -> dict[str, Any]:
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
    return {"workload": name, "unknowns": systems[0].A.shape[0], "matrices": len(systems),
            "our seconds": float(f"{seconds:.3g}"),
            "over the driver's": round(seconds / min(driver), 2),
            "over the library's": round(seconds / inside, 2),
            **verdict_on(peer or [trial], seconds / len(systems), options.limit)}


def print_row(row: dict[str, Any], is_first: bool) -> None:
    titles = [title.ljust(10) for title in row]
    if is_first:
        print("|", " | ".join(titles), "|\n|", " | ".join("-" * len(t) for t in titles), "|")
    cells = (str(cell).ljust(len(title)) for title, cell in zip(titles, row.values()))
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, required=True, help="has rbicg and rbicg-bench")
    parser.add_argument("--workloads", type=Path, required=True, help="what make.py has written")
    parser.add_argument("--out", type=Path, required=True, help="the folder for python.json")
    parser.add_argument("--only", nargs="+", default=WORKLOADS, help="the workloads to run")
    parser.add_argument("--turns", type=int, default=3, help="the fastest of them counts [3]")
    parser.add_argument("--limit", type=float, default=30, help="splu's seconds for a matrix [30]")
    options = parser.parse_args()
    if options.turns < 1:
        parser.error("--turns must be at least 1")
    options.out.mkdir(parents=True, exist_ok=True)
    rows: list[dict[str, Any]] = []
    for name in options.only:
        with tempfile.TemporaryDirectory(dir=options.out) as scratch:
            systems = load(name, options.workloads, options.programs / "rbicg-bench", Path(scratch))
            if not systems:
                print(f"Skipped {name}: its data is absent.")
                continue
            rows.append(compare(name, systems, options, Path(scratch)))
        print_row(rows[-1], len(rows) == 1)
        (options.out / "python.json").write_text(json.dumps(rows, indent=1) + "\n")


if __name__ == "__main__":
    main()
