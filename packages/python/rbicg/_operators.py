"""Operators without entries, as the compiled module calls them."""

from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from . import _arrays
from ._arguments import InputTypeError, accepts
from ._arrays import Array


def is_operator(given: object) -> bool:
    return hasattr(given, "matvec") and hasattr(given, "shape")


class Operator:
    """A square LinearOperator, whose results are checked."""

    def __init__(self, name: str, given: Any) -> None:
        if not is_operator(given):
            _arrays.sparse(name, given)
            given = given if scipy.sparse.issparse(given) else _arrays.numbers(name, given)
        self.name = name
        self.size = _arrays.side_of_square(name, tuple(given.shape))
        self._operator = aslinearoperator(given)
        dtype = self._operator.dtype
        self.is_complex = (np.iscomplexobj(self._operator.matvec(np.zeros(self.size)))
                           if dtype is None else dtype.kind == "c")
        try:
            zeros = np.zeros(self.size, complex if self.is_complex else float)
            self._image(self._operator.rmatvec, zeros)
            self.has_adjoint = True
        except NotImplementedError:
            self.has_adjoint = False

    def __call__(self, given: object, is_adjoint: bool) -> Array:
        if is_adjoint and not self.has_adjoint:
            raise ValueError(f"{self.name} has no rmatvec, which an adjoint system needs, as does "
                             "any solve by RBiCG or BiCG")
        columns = np.asarray(given)
        images = np.empty_like(columns, order="F")
        apply = self._operator.rmatvec if is_adjoint else self._operator.matvec
        for column, image in zip(columns.T, images.T):
            if self.is_complex:
                image[:] = self._image(apply, column)
                continue
            # A real operator, such as the solve of real factors, need not take complex vectors.
            image.real = self._image(apply, np.ascontiguousarray(column.real))
            if np.iscomplexobj(column):
                image.imag = self._image(apply, np.ascontiguousarray(column.imag))
        return images

    def _image(self, apply: Any, vector: Array) -> Array:
        try:
            result = apply(vector)
        except ValueError as error:
            # That is how SciPy tells of a result with the wrong length.
            if not str(error).startswith("cannot reshape array"):
                raise
            raise ValueError(f"{self.name} must return {self.size} numbers: {error}") from error
        image = _arrays.numbers(f"the result of {self.name}", result)
        if np.iscomplexobj(image) and not self.is_complex:
            raise ValueError(f"{self.name} has a real dtype, but returns complex numbers")
        return image.reshape(self.size)


def preconditioner(given: Any, size: int) -> Operator:
    """Also takes what splu and spilu return, and a function of one vector."""
    if hasattr(given, "solve") and hasattr(given, "perm_r"):
        factors = given
        dtype = factors.solve(np.zeros(factors.shape[0], np.float32)).dtype
        given = LinearOperator(factors.shape, lambda v: factors.solve(v.astype(dtype)),
                               lambda v: factors.solve(v.astype(dtype), "H"), dtype=dtype)
    elif callable(given) and not is_operator(given):
        if not accepts(given, 1):
            raise InputTypeError("as a function, M must take one vector")
        dtype = _arrays.numbers("the result of M", given(np.zeros(size))).dtype
        given = LinearOperator((size, size), given, dtype=dtype)
    operator = Operator("M", given)
    if operator.size != size:
        raise ValueError(f"M must have the shape {(size, size)} of A, not {(operator.size,) * 2}")
    return operator
