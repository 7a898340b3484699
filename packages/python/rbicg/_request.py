"""Checks the arguments of one solve, and puts them as the compiled module reads them."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _arrays, _operators
from ._arrays import Array, Sparse
from ._callbacks import Progress
from ._operators import Operator


@dataclass(frozen=True)
class System:
    """A, and what preconditions it."""

    size: int
    has_complex_entries: bool
    matrix: Sparse | None
    operator: Operator | None
    preconditioner_matrix: Sparse | None = None
    preconditioner: Operator | None = None
    is_imported: bool = False

    @property
    def operators(self) -> list[Operator]:
        return [given for given in (self.operator, self.preconditioner) if given is not None]

    @property
    def is_complex(self) -> bool:
        return self.has_complex_entries or any(given.is_complex for given in self.operators)

    @property
    def has_adjoints(self) -> bool:
        return all(given.has_adjoint for given in self.operators)

    def times(self, vectors: Array) -> Array:
        """A times columns, unless the system is imported."""
        if self.matrix is not None:
            return np.asarray(self.matrix.to_scipy() @ vectors)
        assert self.operator is not None
        return self.operator(vectors, False)

    def imported(self) -> "System":
        """The same, once the compiled module has copied the entries."""
        return replace(self, matrix=None, preconditioner_matrix=None, is_imported=True)

    def preconditioned_by(self, M: Any) -> "System":
        if M is None:
            return self
        return replace(self, preconditioner=_operators.preconditioner(M, self.size))


def system_of(A: Any, M: Any = None, P: Any = None) -> System:
    if M is not None and P is not None:
        raise ValueError("M is a preconditioner, and P a matrix to build one from: give only one")
    if _operators.is_operator(A):
        operator = Operator("A", A)
        system = System(operator.size, False, None, operator)
    else:
        matrix = _arrays.sparse("A", A)
        system = System(matrix.size, np.iscomplexobj(matrix.values), matrix, None)
    if P is None:
        return system.preconditioned_by(M)
    if _operators.is_operator(P):
        raise ValueError("P must be a matrix with entries; an operator that approximates the "
                         "inverse of A is given as M")
    second = _arrays.sparse("P", P)
    if second.size != system.size:
        raise ValueError(f"P must have the shape {(system.size,) * 2} of A, not "
                         f"{(second.size,) * 2}")
    return replace(system, preconditioner_matrix=second,
                   has_complex_entries=system.has_complex_entries or np.iscomplexobj(second.values))


def fitting_vectors(size: int, rhs: dict[str, object],
                    guesses: dict[str, object]) -> dict[str, Array]:
    given = rhs | {name: guess for name, guess in guesses.items() if guess is not None}
    arrays = {name: _arrays.vectors(name, vectors, size) for name, vectors in given.items()}
    first, *others = arrays
    for name in others:
        if arrays[name].size != arrays[first].size:
            raise ValueError(f"{name} has the shape {arrays[name].shape}, but {first} has "
                             f"{arrays[first].shape}")
    return arrays


class Request:
    """The compiled module reads these attributes."""

    def __init__(self, system: System, vectors: dict[str, Array], own_settings: dict[str, Any],
                 callback: Progress | None) -> None:
        self.matrix = system.matrix
        self.preconditioner_matrix = system.preconditioner_matrix
        self.operator = system.operator
        self.preconditioner = system.preconditioner
        self.is_for_last_matrices = system.is_imported
        self.has_adjoints = system.has_adjoints
        self.is_complex = system.is_complex or any(map(np.iscomplexobj, vectors.values()))
        self.b, self.x0, self.c, self.y0 = (vectors.get(name) for name in ("b", "x0", "c", "y0"))
        self.own_settings = json.dumps(own_settings) if own_settings else ""
        self.callback = callback
