"""rbicg.torch, by PyTorch's own gradient checks."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sparse

import rbicg
from problems import assert_solves, flow, noise
from triplets import KINDS, small_system

torch = pytest.importorskip("torch")
pytestmark = pytest.mark.filterwarnings("ignore:Sparse CSR tensor support")


def tensors(*arguments):
    values, rows, columns, b = map(torch.tensor, small_system(*arguments))
    return values.requires_grad_(), rows, columns, b.requires_grad_()


@pytest.mark.parametrize("columns", [(), (2,)])
@pytest.mark.parametrize("kinds", KINDS)
def test_first_and_second_derivatives(kinds, columns):
    values, *pattern, b = tensors(*kinds, columns)
    solver = rbicg.Solver(tol=1e-12)

    def solve(values, b):
        return rbicg.torch.solve((values, pattern), b, solver=solver)

    matrix = sparse.coo_matrix((values.detach().numpy(), [part.numpy() for part in pattern]))
    assert_solves(matrix, solve(values, b).detach().numpy(), b.detach().numpy())
    assert torch.autograd.gradcheck(solve, (values, b), check_forward_ad=True)
    assert torch.autograd.gradgradcheck(solve, (values, b), fast_mode=True)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("is_dense", [False, True])
def test_a_tensor_that_is_assembled_from_parameters(is_dense, is_complex):
    values, rows, columns, b = tensors(is_complex, is_complex)
    # Unsorted, and with duplicates.
    places = torch.stack([rows, columns]).repeat(1, 2).flip(1)

    def solve(values, b):
        entries = torch.cat([0.3 * values, 0.7 * values]).flip(0)
        A = (torch.zeros(9, 9, dtype=values.dtype).index_put(tuple(places), entries, True)
             if is_dense else torch.sparse_coo_tensor(places, entries, (9, 9)))
        return rbicg.torch.solve(A, b)

    assert torch.autograd.gradcheck(solve, (values, b), fast_mode=True)
    # PyTorch 1 cannot differentiate the construction of a sparse tensor twice.
    assert torch.autograd.gradgradcheck(solve, (values if is_dense else values.detach(), b),
                                        fast_mode=True)


@pytest.mark.parametrize("layout", ["to_sparse", "to_sparse_csr"])
def test_the_gradient_of_a_sparse_leaf_has_its_pattern(layout):
    dense, b = torch.tensor(flow(4).toarray(), requires_grad=True), torch.tensor(noise(16))
    torch.linalg.solve(dense, b).square().sum().backward()
    A = getattr(dense.detach(), layout)().requires_grad_()
    rbicg.torch.solve(A, b).square().sum().backward()
    assert A.grad.layout == A.layout
    assert torch.allclose(A.grad.to_dense(), dense.grad * (dense != 0))


def test_the_gradient_check_of_a_sparse_leaf():
    A, b = torch.tensor(flow(3).toarray()).to_sparse().requires_grad_(), torch.tensor(noise(9))
    assert torch.autograd.gradcheck(rbicg.torch.solve, (A, b), check_sparse_nnz=True)


def test_the_backward_pass_continues_the_sequence():
    A, solver = flow(40), rbicg.Solver(preconditioner="ILUT")
    b = torch.tensor(noise(1600), requires_grad=True)
    rbicg.torch.solve(A, b, solver=solver).sum().backward()
    assert solver.statistics.dual_residual > 0 and not solver.statistics.preconditioner_renewed
    assert_solves(A.T, b.grad.numpy(), np.ones(1600))


def test_each_time_step_has_its_own_matrix_though_that_is_changed_in_place():
    A, solver, start = flow(4), rbicg.Solver(), torch.tensor(noise(16), requires_grad=True)
    x = expected = start
    for _ in range(4):
        A.data *= 1 + 0.1 * noise(A.nnz)
        x = rbicg.torch.solve(A, x, solver=solver)
        expected = torch.linalg.solve(torch.tensor(A.toarray()), expected)
    assert torch.allclose(*(torch.autograd.grad(end.sum(), start)[0] for end in (x, expected)))


def test_single_precision_stays_single():
    A, b = torch.tensor(flow(4).toarray()).float(), torch.ones(16, requires_grad=True)
    x = rbicg.torch.solve(A.to_sparse(), b)
    x.sum().backward()
    assert x.dtype == b.grad.dtype == torch.float32 and torch.allclose(A @ x, b, atol=1e-5)


def test_the_example_finds_its_field():
    example = Path(__file__).parents[2] / "example" / "fit_conductivity.py"
    assert runpy.run_path(str(example))["main"]() == 0


@pytest.mark.parametrize("name, A, b, solver", [
    ("solver", np.eye(2), [1, 1], "ILUT"), ("b", np.eye(2), [1, 1, 1], None),
    ("b", np.eye(2), "ones", None), ("b", np.eye(2), [1, np.nan], None), ("A", None, [1], None),
    ("A", np.ones((2, 3)), [1, 1], None), ("A", ([1.0], [0], [0]), [1], None),
    ("A", ([1.0], ([0.0], [0])), [1], None), ("A", ([1.0, 2.0], ([0], [0])), [1], None),
    ("A", ([1.0], ([0], [5])), [1], None), ("A", ([1.0], ([-1], [0])), [1], None)])
def test_a_wrong_argument_is_named(name, A, b, solver):
    with pytest.raises(ValueError, match=rf"\b{name}\b"):
        rbicg.torch.solve(A, b, solver=solver)
