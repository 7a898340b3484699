"""Brings what users pass into the few layouts that the compiled module reads.

Nothing here writes to an argument, and what already has such a layout is not copied.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import scipy.sparse

from ._arguments import InputTypeError, wrong_type

Array = npt.NDArray[Any]


@dataclass(frozen=True)
class Sparse:
    """A square matrix as csr, csc or coo."""

    name: str
    format: str
    size: int
    outer: Array
    inner: Array
    values: Array

    def to_scipy(self) -> Any:
        shape = self.size, self.size
        if self.format == "coo":
            return scipy.sparse.coo_matrix((self.values, (self.outer, self.inner)), shape)
        kind = scipy.sparse.csr_matrix if self.format == "csr" else scipy.sparse.csc_matrix
        return kind((self.values, self.inner, self.outer), shape)


def _plain(array: Array, dtype: type) -> Array:
    """Of that type, aligned, and contiguous by columns."""
    array = np.asarray(array, dtype, order="F")
    # A dtype that spells out the native byte order, as loadmat's do, survives even a copy, and
    # gives the buffer another format.
    return (array if array.flags.aligned else array.copy(order="F")).view(dtype)


def numbers(name: str, given: object) -> Array:
    """The argument as float64 or complex128, contiguous by columns."""
    if scipy.sparse.issparse(given):
        given = getattr(given, "toarray")()
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call]
        raise ValueError(f"{name} has masked entries")
    try:
        array = np.asarray(given)
    except (TypeError, ValueError) as error:
        raise InputTypeError(f"{name} is no array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        if array.ndim == 0:
            raise wrong_type(name, "an array of numbers", given)
        raise InputTypeError(f"{name} must hold numbers, but its dtype is {array.dtype}")
    return _plain(array, complex if array.dtype.kind == "c" else float)


def finite(name: str, given: object) -> Array:
    array = numbers(name, given)
    # The sum needs no array of flags. It can overflow where all entries are finite.
    with np.errstate(all="ignore"):
        has_finite_sum = np.isfinite(array.sum())
    if not has_finite_sum and not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or Inf")
    return array


def real(name: str, given: object) -> Array:
    return real_part(name, finite(name, given))


def real_part(name: str, array: Array) -> Array:
    """Of an array that may be complex in type, but not in value."""
    if np.iscomplexobj(array) and array.imag.any():
        raise ValueError(f"{name} must be real")
    return np.asarray(array.real, order="F")


def vectors(name: str, given: object, rows: int) -> Array:
    """One vector or several columns, in the shape that they have."""
    array = finite(name, given)
    if array.ndim not in (1, 2) or array.shape[0] != rows or array.size == 0:
        raise ValueError(f"{name} must have the shape ({rows},) or ({rows}, k), not {array.shape}")
    return array


def side_of_square(name: str, shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise ValueError(f"{name} must be a square matrix, but its shape is {shape}")
    return int(shape[0])


def sparse(name: str, given: Any) -> Sparse:
    """Any of SciPy's formats, or anything that makes a dense array."""
    if isinstance(given, Sparse):
        return given
    is_sparse = scipy.sparse.issparse(given)
    matrix = given if is_sparse else numbers(name, given)
    size = side_of_square(name, matrix.shape)
    if not is_sparse:
        matrix = scipy.sparse.coo_matrix(matrix)
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocoo()
        return triplets(name, size, matrix.row, matrix.col, matrix.data)
    return Sparse(name, matrix.format, size, indices(name, matrix.indptr),
                  indices(name, matrix.indices), finite(name, matrix.data))


def triplets(name: str, size: int, rows: Array, columns: Array, values: Array) -> Sparse:
    return Sparse(name, "coo", size, indices(name, rows), indices(name, columns),
                  finite(name, values))


def indices(name: str, listed: object) -> Array:
    given = np.asarray(listed)
    if given.dtype.kind not in "iu":
        raise InputTypeError(f"the indices of {name} must be integers, not {given.dtype}")
    return _plain(given, np.int32 if given.dtype == np.int32 else np.int64)
