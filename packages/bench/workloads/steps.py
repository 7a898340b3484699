"""What a generator of sequences yields."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

# NumPy, SciPy and FEniCSx objects, for which Debian has no complete types.
Array: TypeAlias = Any
Sparse: TypeAlias = Any


class Step(NamedTuple):
    """One matrix, with a column on each side for each of its pairs."""

    matrix: Sparse
    rhs: Array
    dual_rhs: Array
    coordinates: Array = None


Steps: TypeAlias = Iterator[Step]
