"""The inverse of one matrix as a LinearOperator."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from . import _arrays
from ._arrays import Array
from ._request import System
from ._sequence import Sequence, Setup

# Direct factors reach this backward error, most of them without refinement.
_BACKWARD_ERROR = 1e-14
_ACCURATE = {"Convergence Test": "Backward Error", "Convergence Tolerance": _BACKWARD_ERROR,
             "Absolute Tolerance": 0.0}


class Inverse(LinearOperator):  # type: ignore[misc]
    """Has a sequence of its own, so that it outlasts what the solver goes on to solve."""

    def __init__(self, setup: Setup, system: System) -> None:
        super().__init__(np.dtype(complex if system.is_complex else float), (system.size,) * 2)
        self._system = system
        if _may_factor(setup, system):
            try:
                self._start(_for_factors(setup))
                return
            except MemoryError:
                if setup.entries.get("Preconditioner Type", "Auto").lower() != "auto":
                    raise
        self._start(_for_iterations(setup))

    def _start(self, setup: Setup) -> None:
        """Copies and factors the matrix now, by one solve."""
        self._sequence = Sequence(setup)
        self._sequence.solve(self._system, {"b": np.zeros(self.shape[0])}, {})
        self._system = self._system.imported()

    def _solve(self, side: str, given: Any) -> Array:
        vectors = _arrays.vectors("the vector", given, self.shape[0])
        if np.iscomplexobj(vectors) and not self._system.is_complex:
            # Complex arithmetic would need factors of its own.
            return self._solve(side, vectors.real) + 1j * self._solve(side, vectors.imag)
        solution, = self._sequence.solve(self._system, {side: vectors}, {})[0].values()
        return solution

    def _matmat(self, given: Any) -> Array:
        return self._solve("b", given)

    def _rmatmat(self, given: Any) -> Array:
        if not self._system.has_adjoints:
            raise NotImplementedError("A or M has no rmatvec")
        return self._solve("c", given)

    _matvec = _matmat
    _rmatvec = _rmatmat


def _may_factor(setup: Setup, system: System) -> bool:
    return (not system.operators and system.preconditioner_matrix is None
            and setup.entries.get("Preconditioner Type", "Auto").lower() in ("auto", "direct"))


def _for_factors(setup: Setup) -> Setup:
    """Without guesses and refinement, the solves are one fixed linear map, as eigensolvers need."""
    preconditioner = setup.entries.get("Preconditioner", {}) | {"Direct Precision": "Double"}
    return replace(setup, entries={
        "Preconditioner Type": "Direct", "Preconditioner": preconditioner,
        "Solver": _ACCURATE | {"Num Recycled Blocks": 0}})


def _for_iterations(setup: Setup) -> Setup:
    entries = setup.entries
    if entries.get("Solver Type", "RBiCG").lower() not in ("rbicg", "bicg", "rbicgstab"):
        entries = {name: value for name, value in entries.items()
                   if name not in ("Solver Type", "Solver")}
    return replace(setup, entries=entries | {"Solver": entries.get("Solver", {}) | _ACCURATE})
