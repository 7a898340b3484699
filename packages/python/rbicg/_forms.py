"""C^H A^-1 B, to a relative error.

With the residuals R = B - A X and S = C - A^H Y, the estimate C^H X + Y^H R is off by S^H A^-1 R.
That is the product of the relative residuals times an unknown factor. The solves pause for a look
at the estimate, and its change from one look to the next shows the factor. But the estimate may
stand still, as it does until the iteration has spread from a point source to the receiver. So the
factor is never taken to be smaller than it is for residuals in random directions.
"""

import math
from typing import Any

import numpy as np

from ._arrays import Array
from ._callbacks import Progress
from ._request import System
from ._sequence import Sequence
from ._statistics import Statistics

# The factor is itself an estimate. The library's test for one pair has the same margin.
_SAFETY = 10
# The residuals fall at least this much between two looks, so that the change is the earlier error.
_LEAST_PROGRESS = 100
# No solve can be expected to reach a smaller relative residual.
_ROUNDING_LEVEL = 1e-14
# With these, a tolerance bounds the true relative residuals, whatever the user has set.
_PLAIN_TEST = {"Convergence Test": "Residual", "Explicit Residual Test": True,
               "Explicit Residual Scaling": "Norm of RHS",
               "Implicit Residual Scaling": "Norm of RHS"}


class Form:
    def __init__(self, sequence: Sequence, system: System, B: Array, C: Array,
                 callback: Progress | None) -> None:
        """B and C have columns."""
        is_own_solver = sequence.has_own_solver()
        self._settings: dict[str, Any] = dict(_PLAIN_TEST) if is_own_solver else {}
        self._settings["Absolute Tolerance"] = 0.0
        method = sequence.parameters()["Solver Type"].lower()
        are_pairs_cheap = is_own_solver and not method.endswith("stab")
        if system.has_adjoints and C.shape[1] < B.shape[1]:
            self._sides = {"c": C}
        elif system.has_adjoints and C.shape == B.shape and are_pairs_cheap:
            self._sides = {"b": B, "c": C}
        else:
            self._sides = {"b": B}
        self._sequence = sequence
        self._system = system
        self._B, self._C = B, C
        self._callback = callback
        self._solutions: dict[str, Array] = {}
        self._records: list[Statistics] = []

    def to_tolerance(self, tol: float) -> Array:
        tol = max(tol, _ROUNDING_LEVEL)
        form, level, is_final = self._look(min(math.sqrt(tol), 1 / _LEAST_PROGRESS))
        change = 0.0  # For each unit of the level.
        while True:
            factor = _SAFETY * max(change, self._factor_by_chance())
            bound = tol * float(np.linalg.norm(form))
            is_accurate = factor * level <= bound
            if is_final or (is_accurate and len(self._records) > 1):
                self._sum_records(form, is_accurate)
                return form
            earlier_form, earlier_level = form, level
            # An estimate that is within its own error of zero says nothing of the size.
            wanted = max(bound / factor, tol * level) if factor > 0 else tol
            form, level, is_final = self._look(min(wanted, level / _LEAST_PROGRESS))
            change = float(np.linalg.norm(form - earlier_form)) / earlier_level

    def _look(self, wanted: float) -> tuple[Array, float, bool]:
        """Returns the estimate, the product of the residuals, and whether that can fall no more."""
        tol = max(wanted ** (1 / len(self._sides)), _ROUNDING_LEVEL)
        system = self._system.imported() if self._records else self._system
        guesses = {f"{unknown}0": solution for unknown, solution in self._solutions.items()}
        self._solutions, record = self._sequence.solve(
            system, self._sides | guesses, self._settings | {"Convergence Tolerance": tol},
            self._callback)
        self._records.append(record)
        residuals = [record.residual if side == "b" else record.dual_residual
                     for side in self._sides]
        is_final = max(residuals) <= _ROUNDING_LEVEL or min(residuals) == 0 or max(residuals) > tol
        return self._estimate(), math.prod(residuals), is_final

    def _estimate(self) -> Array:
        X, Y = self._solutions.get("x"), self._solutions.get("y")
        form: Any = 0
        if X is not None:
            form = self._C.conj().T @ X
        if Y is not None:
            form = form + Y.conj().T @ (self._B if X is None else self._B - self._system.times(X))
        return np.asarray(form)

    def _factor_by_chance(self) -> float:
        solved, other = ("x", self._C) if "x" in self._solutions else ("y", self._B)
        return float(np.linalg.norm(self._solutions[solved]) * np.linalg.norm(other)
                     / math.sqrt(len(other)))

    def _sum_records(self, form: Array, is_accurate: bool) -> None:
        last = self._records[-1]
        for name in "iterations", "restarts", "setup_seconds", "solve_seconds":
            last[name] = sum(record[name] for record in self._records)
        last["preconditioner_renewed"] = any(record.preconditioner_renewed
                                             for record in self._records)
        last["bilinear_forms"] = [complex(entry) for entry in form.ravel()]
        last["bilinear_form"] = last.bilinear_forms[-1]
        notes = [record.note for record in self._records]
        if not is_accurate:
            notes.append("Rounding may keep the error of the bilinear form above the tolerance.")
        last["note"] = " ".join(dict.fromkeys(filter(None, notes)))
