"""The inverse of one matrix as a LinearOperator.

An eigensolver needs one fixed linear map. Near an eigenvalue, any refinement or iteration adds
rounding errors that differ from vector to vector, and the matrix magnifies them. So direct factors
are applied as they are, wherever they are stable.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from . import _arrays, _core
from ._arrays import Array, Sparse
from ._request import System
from ._sequence import Sequence, Setup

# Of columns, and whether the adjoint is meant.
Solve = Callable[[Array, bool], Array]

# Factors with a backward error in this range have had mediocre pivots. They are still better than
# iterations if A is so ill-conditioned that the rounding errors of a residual are larger.
_GOOD_FACTORS, _POOR_FACTORS = 1e-12, 1e-8
# Iterations that rounding stops at a larger residual begin to spoil eigenvalues.
_NOISY_RESIDUAL = 1e-9
# Iterations reach this backward error, which is about that of good factors.
_ACCURATE = {"Convergence Test": "Backward Error", "Convergence Tolerance": 1e-14,
             "Absolute Tolerance": 0.0, "Sequence Name": ""}


class Inverse(LinearOperator):  # type: ignore[misc]
    def __init__(self, sequence: Sequence, system: System) -> None:
        super().__init__(np.dtype(complex if system.is_complex else float), (system.size,) * 2)
        self._has_adjoint = system.has_adjoints
        self._solve: Solve = _by_factors(sequence.setup, system) or _by_iterations(sequence, system)

    def _matmat(self, given: Any, is_adjoint: bool = False) -> Array:
        vectors = _arrays.vectors("the vector", given, self.shape[0])
        if np.iscomplexobj(vectors) and self.dtype == float:
            return np.asarray(self._matmat(vectors.real, is_adjoint)
                              + 1j * self._matmat(vectors.imag, is_adjoint))
        return self._solve(vectors, is_adjoint)

    def _rmatmat(self, given: Any) -> Array:
        if not self._has_adjoint:
            raise NotImplementedError("A or M has no rmatvec")
        return self._matmat(given, True)

    _matvec = _matmat
    _rmatvec = _rmatmat


def _by_factors(setup: Setup, system: System) -> Solve | None:
    if (system.matrix is None or system.preconditioner or system.preconditioner_matrix
            or setup.entries.get("Preconditioner Type", "Auto").lower() not in ("auto", "direct")):
        return None
    limit = setup.entries.get("Preconditioner", {}).get("Memory Limit", 0)
    try:
        factors = _core.Factors(system.matrix, float(limit))
    except (MemoryError, ValueError):
        return None  # The solver finds another way, or names the cause.

    def solve(vectors: Array, is_adjoint: bool) -> Array:
        return np.asarray(factors.solve(vectors, is_adjoint)).reshape(vectors.shape, order="F")

    if not _is_stable(solve, system.matrix):
        return None
    if factors.is_singular():
        warnings.warn("A is singular to working precision, so this is the inverse of a matrix near "
                      "it. For eigenvalues, move the shift a little.", RuntimeWarning, stacklevel=4)
    return solve


def _is_stable(solve: Solve, matrix: Sparse) -> bool:
    """By the backward error of each row, which does not depend on the units."""
    A = matrix.to_scipy().copy()  # abs() may sort it in place.
    b = np.random.default_rng(0).standard_normal(matrix.size)
    x = solve(b, False)
    with np.errstate(all="ignore"):
        terms = abs(A) @ abs(x) + abs(b)
        rounding = np.finfo(float).eps * np.linalg.norm(terms) / np.linalg.norm(b)
        error = np.max(abs(b - A @ x) / terms)
        return bool(error <= np.clip(rounding, _GOOD_FACTORS, _POOR_FACTORS))


def _by_iterations(users: Sequence, system: System) -> Solve:
    entries = users.setup.entries
    # Belos's own solvers have no test of the backward error.
    if not users.has_own_solver():
        entries = {name: value for name, value in entries.items()
                   if name not in ("Solver Type", "Solver")}
    entries = entries | {"Solver": entries.get("Solver", {}) | _ACCURATE}
    sequence = Sequence(replace(users.setup, entries=entries))
    sequence.solve(system, {"b": np.zeros(system.size)}, {})  # Copies the entries.
    imported = system.imported()

    def solve(vectors: Array, is_adjoint: bool) -> Array:
        found, statistics = sequence.solve(imported, {"c" if is_adjoint else "b": vectors}, {})
        if max(statistics.residual, statistics.dual_residual) > _NOISY_RESIDUAL:
            warnings.warn("A is so near to singular that its inverse by iterations is not linear "
                          "to many digits. For eigenvalues, move the shift away from them.",
                          RuntimeWarning)
        return found["y" if is_adjoint else "x"]

    return solve
