"""C^H A^-1 B, to a relative error.

With the residuals R = B - A X and S = C - A^H Y, the estimate C^H X + Y^H R is off by S^H A^-1 R.
That falls like the product of the residuals, but by an unknown factor. So the solves pause for a
look at the estimate, and its change from one look to the next gives the factor.
"""

import math
from typing import Any

import numpy as np

from ._arrays import Array
from ._callbacks import Progress
from ._request import System
from ._sequence import Sequence
from ._statistics import Statistics

# The factor is itself an estimate. The library's own test has the same margin.
_SAFETY = 10
# The residuals fall at least this much between two looks, so that the change is the earlier error.
_LEAST_PROGRESS = 100
# No solve can be expected to reach a smaller relative residual.
_ROUNDING_LEVEL = 1e-14


def bilinear_form(sequence: Sequence, system: System, B: Array, C: Array, tol: float,
                  callback: Progress | None) -> Array:
    """B and C have columns."""
    takes_pairs = (system.has_adjoints and B.shape == C.shape
                   and sequence.parameters()["Solver Type"] == "RBiCG")
    if takes_pairs and B.shape[1] == 1:
        settings = _settings(tol) | {"Convergence Test": "Bilinear Form"}
        solutions, statistics = sequence.solve(system, {"b": B, "c": C}, settings, callback)
        form = statistics.bilinear_form
        return np.array([[form if np.iscomplexobj(solutions["x"]) else form.real]])
    if takes_pairs:
        sides = {"b": B, "c": C}
    else:
        sides = {"c": C} if system.has_adjoints and C.shape[1] < B.shape[1] else {"b": B}
    return _Looks(sequence, system, B, C, sides, callback).until(tol)


def _settings(tol: float) -> dict[str, Any]:
    return {"Convergence Tolerance": tol, "Absolute Tolerance": 0.0}


class _Looks:
    def __init__(self, sequence: Sequence, system: System, B: Array, C: Array,
                 sides: dict[str, Array], callback: Progress | None) -> None:
        self._sequence = sequence
        self._system = system
        self._B, self._C = B, C
        self._sides = sides
        self._callback = callback
        self._guesses: dict[str, Array] = {}
        self._records: list[Statistics] = []

    def until(self, tol: float) -> Array:
        tol = max(tol, _ROUNDING_LEVEL)
        form, level, is_final = self._look(min(math.sqrt(tol), 1 / _LEAST_PROGRESS))
        error, bound = math.inf, 0.0
        # The factor is often near 1.
        wanted = tol / _SAFETY
        while not is_final and error > bound:
            earlier_form, earlier_level = form, level
            form, level, is_final = self._look(min(wanted, level / _LEAST_PROGRESS))
            factor = _SAFETY * float(np.linalg.norm(form - earlier_form)) / earlier_level
            error, bound = factor * level, tol * float(np.linalg.norm(form))
            wanted = bound / factor if factor > 0 else 0.0
        self._sum_records(is_limited=bound < error < math.inf)
        return form

    def _look(self, wanted: float) -> tuple[Array, float, bool]:
        """Returns the estimate, the product of the residuals, and whether that can fall no more."""
        tol = max(wanted ** (1 / len(self._sides)), _ROUNDING_LEVEL)
        system = self._system.imported() if self._records else self._system
        solutions, record = self._sequence.solve(system, self._sides | self._guesses,
                                                 _settings(tol), self._callback)
        self._guesses = {f"{unknown}0": solution for unknown, solution in solutions.items()}
        self._records.append(record)
        residuals = [record.residual if side == "b" else record.dual_residual
                     for side in self._sides]
        is_final = min(residuals) <= _ROUNDING_LEVEL or max(residuals) > tol
        form = self._estimate(solutions.get("x"), solutions.get("y"))
        return form, math.prod(residuals), is_final

    def _estimate(self, X: Array | None, Y: Array | None) -> Array:
        form: Any = 0
        if X is not None:
            form = self._C.conj().T @ X
        if Y is not None:
            form = form + Y.conj().T @ (self._B if X is None else self._B - self._system.times(X))
        return np.asarray(form)

    def _sum_records(self, is_limited: bool) -> None:
        last = self._records[-1]
        for name in "iterations", "restarts", "setup_seconds", "solve_seconds":
            last[name] = sum(record[name] for record in self._records)
        last["preconditioner_renewed"] = any(record.preconditioner_renewed
                                             for record in self._records)
        notes = [record.note for record in self._records]
        if is_limited:
            notes.append("Rounding may keep the error of the bilinear form above the tolerance.")
        last["note"] = " ".join(dict.fromkeys(filter(None, notes)))
