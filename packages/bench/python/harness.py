"""The command line and the table that the benchmarks of the Python module share."""

import argparse
import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from workload_files import System, load

Row = dict[str, Any]


def parser_for(description: str, workloads: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--programs", type=Path, required=True, help="has rbicg and rbicg-bench")
    parser.add_argument("--workloads", type=Path, required=True, help="what make.py has written")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the table as JSON")
    parser.add_argument("--only", nargs="+", default=workloads, help="the workloads to run")
    parser.add_argument("--turns", type=count, default=3, help="the fastest of them counts [3]")
    return parser


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def tabulate(options: argparse.Namespace, file_name: str,
             measure: Callable[[list[System], Path], Row]) -> None:
    """Prints and writes a row for each workload. `measure` also gets a scratch folder."""
    options.out.mkdir(parents=True, exist_ok=True)
    rows: list[Row] = []
    for name in options.only:
        with tempfile.TemporaryDirectory(dir=options.out) as scratch:
            systems = load(name, options.workloads, options.programs / "rbicg-bench", Path(scratch))
            if not systems:
                print(f"Skipped {name}: its data is absent.")
                continue
            rows.append({"workload": name, "unknowns": systems[0].A.shape[0],
                         **measure(systems, Path(scratch))})
        print_row(rows[-1], len(rows) == 1)
        (options.out / file_name).write_text(json.dumps(rows, indent=1) + "\n")


def print_row(row: Row, is_first: bool) -> None:
    titles = [title.ljust(10) for title in row]
    if is_first:
        print("|", " | ".join(titles), "|\n|", " | ".join("-" * len(t) for t in titles), "|")
    cells = (str(cell).ljust(len(title)) for title, cell in zip(titles, row.values()))
    print("|", " | ".join(cells), "|", flush=True)
