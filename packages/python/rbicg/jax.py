"""A differentiable sparse solve for JAX."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.experimental import sparse

from . import _arrays, _differentiable
from ._arguments import InputTypeError, wrong_type
from ._arrays import Array
from ._solver import Solver

__all__ = ["solve"]


def solve(A: Any, b: Any, *, solver: Solver | None = None) -> Any:
    """Returns x with A x = b, as an array that is differentiable in b and in A's stored entries.

    It works under jit and vmap, and has derivatives of any order in both modes. The backward pass
    is the solver's adjoint solve, with the preconditioner and the space of the forward pass. The
    work is done on the CPU in double precision. An error during a solve reaches the caller as
    JAX's runtime error, with the same message.

    Args:
        A: A BCOO or BCSR matrix, a dense array, a constant SciPy matrix, or
            (values, (rows, columns)), whose duplicates are summed.
        b: A vector, or a column for each system.
        solver: Give the same one in every step of an optimization. The default is a new one.
    """
    chosen = _differentiable.solver_or_new(solver)
    values, rows, columns, size = _triplets(A)
    b = _array("b", b)
    _differentiable.require_shapes(values, rows, columns, b, size)
    b = b.astype(jnp.result_type(values, b, float))

    def product(x: Any) -> Any:
        entries = values if x.ndim == 1 else values[:, None]
        return jax.ops.segment_sum(entries * x[columns], rows, num_segments=len(x))

    def on_host(rhs: Any, is_adjoint: bool) -> Any:
        shape = jax.ShapeDtypeStruct(rhs.shape, rhs.dtype)

        def work(*arrays: Any) -> Array:
            entries, row_indices, column_indices, vectors = map(np.asarray, arrays)
            return _differentiable.solve_triplets(chosen, entries, row_indices, column_indices,
                                                  vectors, is_adjoint).astype(shape.dtype)

        return jax.pure_callback(work, shape, values, rows, columns, rhs, vmap_method="sequential")

    # JAX asks for the plain transpose.
    return jax.lax.custom_linear_solve(product, b, lambda _, rhs: on_host(rhs, False),
                                       lambda _, rhs: on_host(rhs.conj(), True).conj())


def _array(name: str, given: Any) -> Any:
    return given if isinstance(given, jax.Array) else jnp.asarray(_arrays.numbers(name, given))


def _indices(given: Any) -> Any:
    indices = given if isinstance(given, jax.Array) else jnp.asarray(_arrays.indices("A", given))
    if not jnp.issubdtype(indices.dtype, jnp.integer):
        raise InputTypeError(f"the indices of A must be integers, not {indices.dtype}")
    return indices


def _triplets(A: Any) -> tuple[Any, Any, Any, int | None]:
    if isinstance(A, tuple):
        values, rows, columns = _differentiable.unpacked(A)
        return _array("A", values), _indices(rows), _indices(columns), None
    if not isinstance(A, (jax.Array, sparse.BCOO, sparse.BCSR)):
        if isinstance(A, sparse.JAXSparse):
            raise wrong_type("A", "BCOO or BCSR", A)
        *parts, size = _differentiable.constant_triplets(A)
        values, rows, columns = map(jnp.asarray, parts)
        return values, rows, columns, size
    size = _arrays.side_of_square("A", tuple(A.shape))
    if isinstance(A, jax.Array):
        rows, columns = jnp.divmod(jnp.arange(size * size), size)
        return A.ravel(), rows, columns, size
    A = A.to_bcoo() if isinstance(A, sparse.BCSR) else A
    if A.n_sparse != 2:
        raise ValueError("A must be sparse in both dimensions")
    # Unused places have indices beyond the matrix.
    is_used = (A.indices < size).all(axis=1)
    rows, columns = jnp.where(is_used, A.indices.T, 0)
    return jnp.where(is_used, A.data, 0), rows, columns, size
