"""How many threads the solvers use."""

import operator
from typing import SupportsIndex

from . import _core
from ._arguments import wrong_type

_LARGEST_INT = 2**31 - 1


def set_num_threads(count: SupportsIndex) -> None:
    """Sets the threads of all solvers. Without this or OMP_NUM_THREADS, there is one.

    On a Trilinos whose Kokkos has threads, the solvers use those, and this can only lower their
    number.
    """
    if not isinstance(count, SupportsIndex):
        raise wrong_type("count", "a whole number", count)
    if abs(operator.index(count)) > _LARGEST_INT:
        raise ValueError(f"count cannot be {count}")
    _core.set_num_threads(operator.index(count))


def get_num_threads() -> int:
    """The threads that a large solve would now use."""
    return _core.get_num_threads()
