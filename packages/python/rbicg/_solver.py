"""The solver for sequences of systems."""

import json
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _operators, _parameters
from ._arguments import require_callable
from ._arrays import Array, Sparse
from ._errors import ConvergenceError
from ._operators import Operator
from ._parameters import Parameters, Path
from ._statistics import Statistics

Callback = Callable[[int], object]


@dataclass(frozen=True)
class Request:
    """Without a matrix and an operator, it is for the last matrix."""

    matrix: Sparse | None
    operator: Operator | None
    preconditioner: Operator | None
    b: Array | None
    x0: Array | None
    c: Array | None
    y0: Array | None
    is_complex: bool
    has_adjoints: bool
    callback: Callback | None


@dataclass(frozen=True)
class _Operators:
    """What a later solve_adjoint needs. The entries of a matrix are kept in the compiled module."""

    size: int
    is_complex: bool
    operator: Operator | None
    preconditioner: Operator | None = None


class Solver:
    """Solves one system or pair after another, and learns from each for the next.

    Keep one solver for a whole sequence. It chooses a preconditioner, keeps it while it serves,
    and recycles a Krylov space and earlier solutions.

    In all methods, A is a SciPy sparse matrix or array of any format, a dense array, or a
    LinearOperator. b and c are vectors, or arrays with a column for each system. Solutions have
    their shape, and are complex if any input is. No input is changed. Bad input raises ValueError.
    A solve whose true residuals do not pass raises ConvergenceError.

    Args:
        parameters: Any of the library's parameters, as nested dicts or the path of an XML file.
            The keywords override them.
        tol: The bound on the true residuals, relative to b and c. The default is 1e-8.
        maxiter: The most iterations for one system.
        method: "RBiCG", "BiCG", "RBiCGStab", or the name of one of Belos's solvers. The default is
            RBiCG, or RBiCGStab where A or M has no rmatvec.
        preconditioner: "Auto" (the default), "ILUT", "Multigrid", "Direct", "Jacobi", "None", or
            one of Ifpack2's names. For a preconditioner of your own, see M of the methods.
        coordinates: For multigrid on a system of equations, a row for each node.
        near_null_space: For the same purpose, vectors that A takes close to zero.
        expected_systems: How many systems are to come, if that is known. It helps Auto.
        callback: Called with the iteration count before each iteration. An exception from it ends
            the solve, and reaches the caller.

    Attributes:
        statistics: Those of the last solve, also of a failed one. None before the first.
    """

    def __init__(self, parameters: Parameters = None, *, tol: float | None = None,
                 maxiter: int | None = None, method: str | None = None,
                 preconditioner: str | None = None, coordinates: ArrayLike | None = None,
                 near_null_space: ArrayLike | None = None, expected_systems: int = 0,
                 callback: Callback | None = None) -> None:
        entries = _parameters.list_of(parameters)
        entries.pop("IRKA", None)
        _parameters.assign(entries, "Solver/Convergence Tolerance", "tol", tol, Real)
        _parameters.assign(entries, "Solver/Maximum Iterations", "maxiter", maxiter, Integral)
        _parameters.assign(entries, "Solver Type", "method", method, str)
        _parameters.assign(entries, "Preconditioner Type", "preconditioner", preconditioner, str)
        count: dict[str, int] = {}
        _parameters.assign(count, "systems", "expected_systems", expected_systems, Integral)
        require_callable(callback)
        self.statistics: Statistics | None = None
        self._callback = callback
        self._last: _Operators | None = None
        self._core = _core.Solver(_parameters.settings_of(entries, coordinates, near_null_space),
                                  count.get("systems", 0))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled; make another from its parameters, "
                        "and carry its space over with save_space and load_space")

    @property
    def parameters(self) -> dict[str, Any]:
        """Everything in effect, in the form that the constructor takes."""
        return dict(json.loads(self._core.parameters()))

    def solve(self, A: Any, b: ArrayLike, *, x0: ArrayLike | None = None, M: Any = None,
              callback: Callback | None = None) -> Array:
        """Returns x with A x = b.

        Args:
            x0: A guess. Earlier solutions are used without it.
            M: An approximate inverse of A, in place of the solver's preconditioner: a
                LinearOperator, a matrix, a function, or what splu and spilu return.
            callback: In place of the solver's.
        """
        return self._solve(A, M, {"b": b}, {"x0": x0}, callback)[0]

    def solve_adjoint(self, c: ArrayLike, *, A: Any = None, y0: ArrayLike | None = None,
                      M: Any = None, callback: Callback | None = None) -> Array:
        """Returns y with A^H y = c, with the preconditioner and the space that earlier solves left.

        Args:
            A: By default the last one, with the last M. A matrix counts as it was then.
            y0, M, callback: As in solve.
        """
        return self._solve(A, M, {"c": c}, {"y0": y0}, callback)[0]

    def solve_pair(self, A: Any, b: ArrayLike, c: ArrayLike, *, x0: ArrayLike | None = None,
                   y0: ArrayLike | None = None, M: Any = None,
                   callback: Callback | None = None) -> tuple[Array, Array]:
        """Returns x and y with A x = b and A^H y = c, for little more than the cost of one.

        Args:
            x0, y0, M, callback: As in solve.
        """
        x, y = self._solve(A, M, {"b": b, "c": c}, {"x0": x0, "y0": y0}, callback)
        return x, y

    def save_space(self, folder: Path) -> None:
        """Writes the recycle space into a folder, for load_space or the driver's --load-recycle.

        Behind multigrid and direct factors no space is built, and this warns of an empty one.
        """
        if self._core.save_space(_parameters.path_of("folder", folder)) == 0:
            warnings.warn('the recycle space is empty; one is built with preconditioner="ILUT" or '
                          '"None", by solves that take enough iterations', stacklevel=2)

    def load_space(self, folder: Path) -> None:
        """Reads a space that save_space or the driver has written, for the next solve."""
        self._core.load_space(_parameters.path_of("folder", folder))

    def _solve(self, A: Any, M: Any, rhs: dict[str, object], guesses: dict[str, object],
               callback: Callback | None) -> list[Array]:
        require_callable(callback)
        matrix, operators = self._operators_of(A, is_adjoint="b" not in rhs)
        size = operators.size
        preconditioner = (operators.preconditioner if M is None
                          else _operators.preconditioner(M, size))
        arrays = _fitting_vectors(rhs, guesses, size)
        own = [given for given in (operators.operator, preconditioner) if given is not None]
        request = Request(
            matrix, operators.operator, preconditioner, arrays.get("b"), arrays.get("x0"),
            arrays.get("c"), arrays.get("y0"),
            is_complex=(operators.is_complex or any(given.is_complex for given in own)
                        or any(np.iscomplexobj(array) for array in arrays.values())),
            has_adjoints=all(given.has_adjoint for given in own),
            callback=self._callback if callback is None else callback)
        self.statistics = None
        if A is not None:
            self._last = None
        *found, record = self._core.solve(request)
        self._last = operators if A is None else replace(operators, preconditioner=preconditioner)
        self.statistics = statistics = Statistics(record)
        solutions = {unknown: np.asarray(solution).reshape(arrays[name].shape, order="F")
                     for unknown, name, solution in zip("xy", "bc", found) if name in rhs}
        if statistics.status != "converged":
            raise ConvergenceError(
                f"{statistics.status} after {statistics.iterations} iterations. "
                f"{statistics.diagnosis}", x=solutions.get("x"), y=solutions.get("y"),
                statistics=statistics)
        return list(solutions.values())

    def _operators_of(self, A: Any, is_adjoint: bool) -> tuple[Sparse | None, _Operators]:
        if A is None and is_adjoint:
            if self._last is None:
                raise ValueError("solve_adjoint needs A, as there was no solve, or the last one "
                                 "was cut short")
            return None, self._last
        if _operators.is_operator(A):
            operator = Operator("A", A)
            return None, _Operators(operator.size, operator.is_complex, operator)
        matrix = _arrays.sparse("A", A)
        return matrix, _Operators(matrix.size, np.iscomplexobj(matrix.values), None)


def _fitting_vectors(rhs: dict[str, object], guesses: dict[str, object],
                     size: int) -> dict[str, Array]:
    given = rhs | {name: guess for name, guess in guesses.items() if guess is not None}
    arrays = {name: _arrays.vectors(name, vectors, size) for name, vectors in given.items()}
    first, *others = arrays
    for name in others:
        if arrays[name].size != arrays[first].size:
            raise ValueError(f"{name} has the shape {arrays[name].shape}, but {first} has "
                             f"{arrays[first].shape}")
    return arrays
