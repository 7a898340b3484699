"""What the differentiable solves of PyTorch and JAX share. Both take A as triplets."""

from typing import Any

from . import _arrays
from ._arguments import InputTypeError, wrong_type
from ._arrays import Array
from ._solver import Solver


def solver_or_new(solver: object) -> Solver:
    if solver is None:
        return Solver()
    if not isinstance(solver, Solver):
        raise wrong_type("solver", "an rbicg.Solver", solver)
    return solver


def unpacked(A: tuple[Any, ...]) -> tuple[Any, Any, Any]:
    try:
        values, (rows, columns) = A
    except (TypeError, ValueError):
        raise InputTypeError("as a tuple, A must be (values, (rows, columns))") from None
    return values, rows, columns


def constant_triplets(A: Any) -> tuple[Array, Array, Array, int]:
    """Copies, since the backward pass needs the matrix as it is now."""
    matrix = _arrays.sparse("A", A).to_scipy().tocoo(copy=True)
    return matrix.data, matrix.row, matrix.col, matrix.shape[0]


def require_shapes(values: Any, rows: Any, columns: Any, b: Any, size: int | None) -> None:
    """Without a size, A has that of b."""
    shapes = [tuple(array.shape) for array in (values, rows, columns)]
    if len(shapes[0]) != 1 or len(set(shapes)) != 1:
        raise ValueError("the values, rows and columns of A must be vectors of one length, but "
                         f"their shapes are {shapes}")
    if b.ndim not in (1, 2) or 0 in b.shape or size not in (None, b.shape[0]):
        side = "n" if size is None else size
        raise ValueError(f"b must have the shape ({side},) or ({side}, k), not {tuple(b.shape)}")


def solve_triplets(solver: Solver, values: Array, rows: Array, columns: Array, b: Array,
                   is_adjoint: bool) -> Array:
    # The adjoint gets the matrix too, since the solver may have seen others after the forward pass.
    A = _arrays.triplets("A", len(b), rows, columns, values)
    if is_adjoint:
        return solver.solve_adjoint(_arrays.finite("the gradient of the solution", b), A=A)
    return solver.solve(A, b)
