"""Recycling solvers for sequences of A x = b and A^H y = c, and model reduction on top of them.

    solver = rbicg.Solver(tol=1e-8)
    x = solver.solve(A, b)
    y = solver.solve_adjoint(c)
    small = rbicg.reduce(A, B, C, E=E, order=8)

rbicg.torch.solve and rbicg.jax.solve are differentiable, and need those frameworks.

MPI and Kokkos start on first use. Each process solves its own systems, also under mpirun.
"""

import atexit
import importlib
from types import ModuleType

from . import _core
from ._arguments import InputTypeError
from ._errors import ConvergenceError
from ._model import ReducedModel
from ._reduction import reduce, reduce_second_order
from ._solver import Solver
from ._statistics import Statistics
from ._threads import get_num_threads, set_num_threads

__all__ = ["ConvergenceError", "InputTypeError", "ReducedModel", "Solver", "Statistics",
           "get_num_threads", "reduce", "reduce_second_order", "set_num_threads"]
__version__: str = _core.version

atexit.register(_core.close)


def __getattr__(name: str) -> ModuleType:
    # The frameworks are optional, and slow to import.
    if name in ("jax", "torch"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
