"""Checks that includes point downwards, that each package keeps its sources to itself and stays
small, and that the Python module's files import each other in no cycle.

usage: check_layers.py ROOT
"""

import ast
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. A package may include its own headers, and those of the layers below it.
LAYERS = [["src"], ["kernels"], ["sparse"], ["preconditioner"], ["ilut", "direct"], ["multigrid"],
          ["sequence"], ["tpetra"], ["io", "gallery", "epetra", "models"],
          ["irka", "stratimikos"], ["frontend"], ["driver", "python"], ["bench"]]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}
# A package that has outgrown this holds more than one job.
MOST_LINES = 7000
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.+?)[">]', re.MULTILINE)


def include_faults(packages: dict[str, Path]) -> Iterator[str]:
    interfaces = {name: folder if name == "src" else folder / "include"
                  for name, folder in packages.items()}
    for name, folder in packages.items():
        for file in sorted(folder.rglob("*.[ch]pp")):
            for header in INCLUDE.findall(file.read_text()):
                own = (file.parent / header, folder / "src" / header, interfaces[name] / header)
                if any(path.is_file() and path.resolve().is_relative_to(folder) for path in own):
                    continue
                for other, place in packages.items():
                    near = (file.parent / header).resolve()
                    if (interfaces[other] / header).is_file() and ".." not in header:
                        if LEVELS[other] >= LEVELS[name]:
                            yield f"{file}: {header} is in {other}, which is not below {name}"
                    elif (place / "src" / header).is_file() and ".." not in header \
                            or near.is_relative_to(place) and near.is_file():
                        yield f"{file}: {header} reaches into {other}"


def size_faults(packages: dict[str, Path]) -> Iterator[str]:
    for name, folder in packages.items():
        files = [*folder.rglob("*.[ch]pp"), *folder.rglob("*.py")]
        lines = sum(file.read_text().count("\n") for file in files)
        if name != "src" and lines > MOST_LINES:
            yield f"{folder}: {lines} lines are more than {MOST_LINES}"


def import_faults(module: Path) -> Iterator[str]:
    imports: dict[str, set[str]] = {}
    for file in module.glob("*.py"):
        imports[file.stem] = {node.module or name.name
                              for node in ast.walk(ast.parse(file.read_text()))
                              if isinstance(node, ast.ImportFrom) and node.level == 1
                              for name in node.names}
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        yield f"{module}: a cycle of imports: {', '.join(error.args[1])}"


def faults_in(root: Path) -> list[str]:
    packages = {"src": root / "src"}
    packages |= {folder.name: folder for folder in sorted(root.glob("packages/*/"))
                 if folder.is_dir()}
    unknown = [f"{packages[name]}: it is in no layer" for name in packages if name not in LEVELS]
    return unknown or [*include_faults(packages), *size_faults(packages),
                       *import_faults(root / "packages/python/rbicg")]


if __name__ == "__main__":
    sys.exit("\n".join(faults_in(Path(sys.argv[1]).resolve())) or 0)
