"""Writes the benchmark's sequences, as simulation codes would make them.

usage: make.py FOLDER [NAME[,KEY=VALUE...] ...]

Without names it writes all that the benchmark has. Each goes to a folder of its own,
with A, b and c of each matrix in 0.mat, 1.mat and so on. A sequence that is
there already is kept. Example: make.py build/workloads heat,cells=30
"""

import ast
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from scipy.io import savemat

import finite_elements as elements
import finite_volumes as volumes
from steps import Steps

ALL: list[Callable[..., Steps]] = [
    elements.heat, elements.advection, elements.cavity, elements.cavity3d,
    elements.topology, elements.waves, elements.eddy, volumes.reservoir,
    volumes.tomography, volumes.euler, volumes.weld, volumes.photonics]
MAKERS = {maker.__name__: maker for maker in ALL}
# As long as the sequences of simulation codes, by the names of their folders.
LONG = {
    "weld": "weld", "photonics": "photonics", "long-waves": "waves,count=100",
    "long-heat": "heat,cells=14,count=60", "long-eddy": "eddy,cells=15,count=50",
    "long-cavity": "cavity,step=30,count=30",
    "long-topology": "topology,dim=2,cells=110,skip=0,count=50"}


def write(request: str, folder: Path) -> None:
    name, *settings = request.split(",")
    if name not in MAKERS:
        sys.exit(f"make.py: no sequence {name}; there are {' '.join(MAKERS)}")
    options = {key: ast.literal_eval(value) for key, _, value in
               (setting.partition("=") for setting in settings)}
    # Only a whole sequence gets its name.
    partial = folder.with_name(folder.name + ".partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    for index, step in enumerate(MAKERS[name](**options)):
        size = step.matrix.shape[0]
        savemat(partial / f"{index}.mat", {
            "A": step.matrix, "b": step.rhs.reshape(size, -1),
            "c": step.dual_rhs.reshape(size, -1)})
        if step.coordinates is not None:
            savemat(partial / "coordinates.mat", {"x": step.coordinates})
    partial.rename(folder)


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    for request in sys.argv[2:] or dict.fromkeys([*MAKERS, *LONG]):
        folder = Path(sys.argv[1]) / request
        if not folder.exists():
            print(f"making {request}", flush=True)
            write(LONG.get(request, request), folder)


if __name__ == "__main__":
    main()
