"""The solver for sequences of systems."""

import warnings
from typing import Any, NoReturn

from numpy.typing import ArrayLike

from . import _arrays, _callbacks, _options, _parameters, _request
from ._arrays import Array
from ._callbacks import Callback, Progress
from ._forms import Form
from ._inverse import Inverse
from ._options import Options
from ._parameters import Parameters, Path
from ._request import System
from ._sequence import Setup
from ._statistics import Statistics


class Solver(Options):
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
        atol: A true residual of this norm passes as well. The default is 0.
        maxiter: The most iterations for one system.
        method: "RBiCG", "BiCG", "RBiCGStab", or the name of one of Belos's solvers. The default is
            RBiCG, or RBiCGStab where A or M has no rmatvec.
        preconditioner: "Auto" (the default), "ILUT", "Multigrid", "Direct", "Jacobi", "None", or
            one of Ifpack2's names. For a preconditioner of your own, see M of the methods.
        coordinates: For multigrid on a system of equations, a row for each node.
        near_null_space: For the same purpose, vectors that A takes close to zero.
        expected_systems: How many systems are to come, if that is known. It helps Auto.
        callback: Called before each iteration, as callback(iteration), callback(iteration,
            residual) or callback(iteration, residual, dual_residual), whichever it takes first.
            The residuals are relative and preconditioned; with two arguments it gets the larger.
            An exception from it ends the solve, and reaches the caller.

    Each argument is also an attribute that can be assigned. A new tol, atol, maxiter, callback or
    value in the list "Solver" keeps what the solver has learnt. Any other change implies reset().
    """

    def __init__(self, parameters: Parameters = None, *, tol: float | None = None,
                 atol: float | None = None, maxiter: int | None = None, method: str | None = None,
                 preconditioner: str | None = None, coordinates: ArrayLike | None = None,
                 near_null_space: ArrayLike | None = None, expected_systems: int = 0,
                 callback: Callback | None = None) -> None:
        entries = _options.entries_of(parameters, tol=tol, atol=atol, maxiter=maxiter,
                                      method=method, preconditioner=preconditioner)
        setup = Setup(entries, _options.checked("coordinates", coordinates),
                      _options.checked("near_null_space", near_null_space),
                      _options.checked("expected_systems", expected_systems))
        with _options.naming(method=method):
            super().__init__(setup, callback)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled; make another from its parameters, "
                        "and carry its space over with save_space and load_space")

    @property
    def statistics(self) -> Statistics | None:
        """Those of the last solve, also of a failed one. None before the first."""
        return self._sequence.statistics

    @statistics.setter
    def statistics(self, statistics: Statistics | None) -> None:
        self._sequence.statistics = statistics

    def solve(self, A: Any, b: ArrayLike, *, x0: ArrayLike | None = None, M: Any = None,
              P: Any = None, tol: float | None = None, atol: float | None = None,
              callback: Callback | None = None) -> Array:
        """Returns x with A x = b.

        Args:
            x0: A guess. Earlier solutions are used without it.
            M: An approximate inverse of A, in place of the solver's preconditioner: a
                LinearOperator, a matrix, a function, or what splu and spilu return.
            P: A matrix near A, from which the solver builds its preconditioner. With it, A needs
                no entries.
            tol, atol, callback: In place of the solver's, for this solve alone.
        """
        return self._solve(_request.system_of(A, M, P), {"b": b}, {"x0": x0}, tol, atol,
                           callback)["x"]

    def solve_adjoint(self, c: ArrayLike, *, A: Any = None, y0: ArrayLike | None = None,
                      M: Any = None, P: Any = None, tol: float | None = None,
                      atol: float | None = None, callback: Callback | None = None) -> Array:
        """Returns y with A^H y = c, with the preconditioner and the space that earlier solves left.

        Args:
            A: By default the last one, with the last M or P. A matrix counts as it was then.
            y0, M, P, tol, atol, callback: As in solve.
        """
        last = self._sequence.last
        if A is not None:
            system = _request.system_of(A, M, P)
        elif P is not None:
            raise ValueError("solve_adjoint takes P only together with A")
        elif last is None:
            raise ValueError("solve_adjoint needs A, as there was no solve, or the last one was "
                             "cut short")
        else:
            system = last.preconditioned_by(M)
        return self._solve(system, {"c": c}, {"y0": y0}, tol, atol, callback)["y"]

    def solve_pair(self, A: Any, b: ArrayLike, c: ArrayLike, *, x0: ArrayLike | None = None,
                   y0: ArrayLike | None = None, M: Any = None, P: Any = None,
                   tol: float | None = None, atol: float | None = None,
                   callback: Callback | None = None) -> tuple[Array, Array]:
        """Returns x and y with A x = b and A^H y = c, for little more than the cost of one.

        Args:
            x0, y0, M, P, tol, atol, callback: As in solve.
        """
        found = self._solve(_request.system_of(A, M, P), {"b": b, "c": c}, {"x0": x0, "y0": y0},
                            tol, atol, callback)
        return found["x"], found["y"]

    def bilinear_form(self, A: Any, B: ArrayLike, C: ArrayLike, *, M: Any = None, P: Any = None,
                      tol: float | None = None, callback: Callback | None = None) -> Any:
        """Returns C^H A^-1 B, with a row for each column of C and a column for each of B.

        A vector in place of B or C drops that dimension, so two vectors give a number. The
        statistics count the work of all the solves that this takes, and their note says if
        rounding keeps a very small result from the tolerance.

        Args:
            tol: The bound on the estimated error, relative to the result, in the Frobenius norm.
                The default is the solver's tol.
            M, P, callback: As in solve.
        """
        system = _request.system_of(A, M, P)
        sources = _arrays.vectors("B", B, system.size)
        receivers = _arrays.vectors("C", C, system.size)
        bound = self.tol if tol is None else _own_settings(tol, None)["Convergence Tolerance"]
        form = Form(self._sequence, system, sources.reshape(system.size, -1, order="F"),
                    receivers.reshape(system.size, -1, order="F"), self._progress_of(callback))
        return form.to_tolerance(bound).reshape(receivers.shape[1:] + sources.shape[1:])[()]

    def inverse(self, A: Any, *, M: Any = None, P: Any = None) -> Inverse:
        """Returns A^-1 as a LinearOperator with rmatvec, as eigsh and eigs take it for OPinv.

        It applies direct factors, whatever the solver's tol. It iterates to the limit of rounding
        instead if A is an operator, if the solver was given another preconditioner than "Auto" or
        "Direct", or if the factors do not fit or are unstable. It warns if A is too near to
        singular for the way that it takes. It has its own copy of a matrix, and leaves the solver
        as it is.

        Args:
            M, P: As in solve. With either, the operator iterates.
        """
        return Inverse(self._sequence, _request.system_of(A, M, P))

    def reset(self) -> None:
        """Forgets all solves and frees their memory. The solver is then like a new one."""
        self._sequence = self._sequence.restarted()

    def save_space(self, folder: Path) -> None:
        """Writes the recycle space into a folder, for load_space or the driver's --load-recycle.

        Behind multigrid and direct factors no space is built, and this warns of an empty one.
        """
        if self._sequence.core.save_space(_parameters.path_of("folder", folder)) == 0:
            warnings.warn('the recycle space is empty; one is built with preconditioner="ILUT" or '
                          '"None", by solves that take enough iterations', stacklevel=2)

    def load_space(self, folder: Path) -> None:
        """Reads a space that save_space or the driver has written, for the next solve."""
        self._sequence.core.load_space(_parameters.path_of("folder", folder))

    def _solve(self, system: System, rhs: dict[str, object], guesses: dict[str, object],
               tol: object, atol: object, callback: Callback | None) -> dict[str, Array]:
        return self._sequence.solve(system, _request.fitting_vectors(system.size, rhs, guesses),
                                    _own_settings(tol, atol), self._progress_of(callback))[0]

    def _progress_of(self, callback: Callback | None) -> Progress | None:
        return self._progress if callback is None else _callbacks.progress_of(callback)


def _own_settings(tol: object, atol: object) -> dict[str, Any]:
    return dict(_options.entries_of(tol=tol, atol=atol).get("Solver", {}))
