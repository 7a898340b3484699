"""The benchmark's sequences, as files for the driver and as arrays for SciPy."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.sparse import csr_matrix

TOLERANCE = 1e-8


@dataclass(frozen=True)
class System:
    """A x = b and A^H y = c, with a column for each pair."""

    A: Any
    b: Any
    c: Any
    files: tuple[str, ...]  # Of those three, as the driver takes them.

    def residuals(self, x: Any, y: Any) -> tuple[Any, Any]:
        return self.b - self.A @ x, self.c - (self.A.T @ y.conj()).conj()

    def passes(self, x: Any, y: Any) -> bool:
        # The slack is for the rounding of the residual itself.
        return all(np.all(np.linalg.norm(residual, axis=0)
                          <= 1.001 * TOLERANCE * np.linalg.norm(rhs, axis=0))
                   for rhs, residual in zip((self.b, self.c), self.residuals(x, y)))


def load(name: str, generated: Path, bench: Path, scratch: Path) -> list[System]:
    """Empty if the workload's data is absent. What make.py has not made, rbicg-bench writes."""
    if (generated / name).is_dir():
        count = len(list((generated / name).glob("[0-9]*.mat")))
        return [_from_mat(generated / name / f"{index}.mat") for index in range(count)]
    subprocess.run([bench, "write", "--only", name, "--out", scratch], check=True,
                   stdout=subprocess.DEVNULL)
    count = len(list(scratch.glob(f"{name}/A_*.mtx")))
    files = [tuple(str(scratch / name / f"{part}_{index}.mtx") for part in "Abc")
             for index in range(count)]
    return [System(_from_mtx(A), _from_mtx(b), _from_mtx(c), (A, b, c)) for A, b, c in files]


def _from_mat(path: Path) -> System:
    file = loadmat(path)
    return System(file["A"].tocsr(), file["b"], file["c"],
                  tuple(f"{path}:{part}" for part in "Abc"))


def _from_mtx(path: str) -> Any:
    """A real general one. Debian 12's mmread would take minutes."""
    with open(path) as file:
        sizes = next(line for line in file if not line.startswith("%")).split()
        numbers = np.loadtxt(file)
    shape = int(sizes[0]), int(sizes[1])
    if numbers.ndim == 1:
        return numbers.reshape(shape, order="F")
    return csr_matrix((numbers[:, 2], tuple(numbers[:, :2].T.astype(np.int32) - 1)), shape)
