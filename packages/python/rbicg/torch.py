"""A differentiable sparse solve for PyTorch."""

import functools
import hashlib
from typing import Any

import torch

from . import _arrays, _differentiable
from ._arguments import InputTypeError
from ._arrays import Array
from ._solver import Solver

__all__ = ["solve"]

# Enough for the Jacobian of a system with 500 unknowns, and at most 4 MB for each solve.
_REMEMBERED_NUMBERS = 250_000


def solve(A: Any, b: Any, *, solver: Solver | None = None) -> Any:
    """Returns x with A x = b, as a tensor that is differentiable in b and in A's stored entries.

    The backward pass is the solver's adjoint solve, with the preconditioner and the space of the
    forward pass. The work is done on the CPU in double precision.

    Args:
        A: A sparse or dense tensor, a constant SciPy matrix, or (values, (rows, columns)), whose
            duplicates are summed. The last form is the fastest, and has derivatives of any order
            whatever PyTorch supports for sparse tensors.
        b: A vector, or a column for each system.
        solver: Give the same one in every step of an optimization. The default is a new one.
    """
    solver = _differentiable.solver_or_new(solver)
    values, rows, columns, size = _triplets(A)
    b = _tensor("b", b)
    b = b if b.layout == torch.strided else b.to_dense()
    _differentiable.require_shapes(values, rows, columns, b, size)
    return _Solve.apply(values, rows, columns, b, _Solves(solver, False, room=0))


def _tensor(name: str, given: Any) -> Any:
    return given if torch.is_tensor(given) else torch.tensor(_arrays.numbers(name, given))


def _indices(given: Any) -> Any:
    indices = given if torch.is_tensor(given) else torch.tensor(_arrays.indices("A", given))
    if indices.is_floating_point() or indices.is_complex() or indices.dtype == torch.bool:
        raise InputTypeError(f"the indices of A must be integers, not {indices.dtype}")
    return indices.long()


def _triplets(A: Any) -> tuple[Any, Any, Any, int | None]:
    if isinstance(A, tuple):
        values, rows, columns = _differentiable.unpacked(A)
        return _tensor("A", values), _indices(rows), _indices(columns), None
    if not torch.is_tensor(A):
        *parts, size = _differentiable.constant_triplets(A)
        values, rows, columns = map(torch.from_numpy, parts)
        return values, rows.long(), columns.long(), size
    size = _arrays.side_of_square("A", tuple(A.shape))
    if A.layout == torch.strided:
        places = torch.arange(size, device=A.device)
        return A.reshape(-1), places.repeat_interleave(size), places.repeat(size), size
    if A.layout == torch.sparse_csr:
        rows = torch.repeat_interleave(A.detach().crow_indices().diff().long())
        return _ValuesOfCsr.apply(A), rows, A.detach().col_indices().long(), size
    A = (A if A.layout == torch.sparse_coo else A.to_sparse_coo()).coalesce()
    if A.dense_dim() > 0:
        raise ValueError("A must be sparse in both dimensions")
    rows, columns = A.indices()
    return A.values(), rows, columns, size


def _array(tensor: Any) -> Array:
    tensor = tensor.detach().cpu().resolve_conj().resolve_neg()
    # NumPy lacks some of PyTorch's short types.
    array: Array = (tensor.double() if tensor.is_floating_point() else tensor).numpy()
    return array


def _like(primal: Any, gradient: Any) -> Any:
    is_cut = gradient.is_complex() and not primal.is_complex()
    return (gradient.real if is_cut else gradient).to(primal.dtype)


def _columns(vectors: Any) -> Any:
    return vectors.reshape(len(vectors), -1)


class _Solves:
    """With one matrix or its adjoint, for one node of the graph.

    A solver that learns gives other last digits each time. But PyTorch expects the same bits from a
    repeated backward pass, and gradcheck fails without them. So the first answers are remembered.
    """

    def __init__(self, solver: Solver, is_adjoint: bool, room: int = _REMEMBERED_NUMBERS) -> None:
        self.solver = solver
        self.is_adjoint = is_adjoint
        self._room = room
        self._answers: dict[bytes, Array] = {}

    def __call__(self, values: Array, rows: Array, columns: Array, b: Array) -> Array:
        key = hashlib.sha256(b.tobytes()).digest() if self._answers or b.size <= self._room else b""
        if key in self._answers:
            return self._answers[key].copy()
        x = _differentiable.solve_triplets(self.solver, values, rows, columns, b, self.is_adjoint)
        if b.size <= self._room:
            self._room -= b.size
            self._answers[key] = x.copy()
        return x


class _Solve(torch.autograd.Function):  # type: ignore[misc]
    """The derivatives are made of this function and PyTorch's, so they have derivatives too."""

    @staticmethod
    def forward(context: Any, values: Any, rows: Any, columns: Any, b: Any, solves: _Solves) -> Any:
        x = torch.from_numpy(solves(*map(_array, (values, rows, columns, b))))
        dtype = torch.promote_types(values.dtype, b.dtype)
        x = x.to(b.device, dtype if dtype.is_floating_point or dtype.is_complex else x.dtype)
        context.set_materialize_grads(False)
        context.save_for_backward(values, rows, columns, x)
        context.save_for_forward(values, rows, columns, x)
        context.is_adjoint, context.b = solves.is_adjoint, b.new_empty(0)
        context.backwards = _Solves(solves.solver, not solves.is_adjoint)
        return x

    @staticmethod
    def backward(context: Any, gradient: Any) -> Any:
        if gradient is None:
            return None, None, None, None, None
        values, rows, columns, x = context.saved_tensors
        y = _Solve.apply(values, rows, columns, gradient, context.backwards)
        by_values = None
        if context.needs_input_grad[0]:
            left, right = (x, y) if context.is_adjoint else (y, x)
            # Column by column is faster, and takes no more memory than the entries.
            products = (u.index_select(0, rows) * v.index_select(0, columns)
                        for u, v in zip(-_columns(left).T, _columns(right).conj_physical().T))
            by_values = _like(values, functools.reduce(torch.add, products))
        by_b = _like(context.b, y) if context.needs_input_grad[3] else None
        return by_values, None, None, by_b, None

    @staticmethod
    def jvp(context: Any, of_values: Any, _: Any, __: Any, of_b: Any, ___: Any) -> Any:
        values, rows, columns, x = context.saved_tensors
        rhs = _columns(torch.zeros_like(x) if of_b is None else of_b.to(x.dtype))
        if of_values is not None:
            targets, sources = (columns, rows) if context.is_adjoint else (rows, columns)
            entries = of_values.conj() if context.is_adjoint else of_values
            rhs = rhs.index_add(0, targets, -entries[:, None] * _columns(x)[sources])
        return _Solve.apply(values, rows, columns, rhs.reshape(x.shape),
                            _Solves(context.backwards.solver, context.is_adjoint, room=0))


class _ValuesOfCsr(torch.autograd.Function):  # type: ignore[misc]
    """PyTorch 1 does not differentiate A.values() for this layout."""

    @staticmethod
    def forward(context: Any, A: Any) -> Any:
        A = A.detach()
        context.pattern, context.shape = (A.crow_indices(), A.col_indices()), A.shape
        return A.values().clone()

    @staticmethod
    def backward(context: Any, gradient: Any) -> Any:
        return torch.sparse_csr_tensor(*context.pattern, gradient, context.shape)
