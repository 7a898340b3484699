"""rbicg.jax, by JAX's own gradient checks."""

import numpy as np
import pytest
import scipy.sparse

import rbicg
from problems import assert_solves, flow, noise
from triplets import KINDS, small_system

jax = pytest.importorskip("jax")
jnp = pytest.importorskip("jax.numpy")
sparse = pytest.importorskip("jax.experimental.sparse")
check_grads = pytest.importorskip("jax.test_util").check_grads
jax.config.update("jax_enable_x64", True)


@pytest.mark.parametrize("columns", [(), (2,)])
@pytest.mark.parametrize("kinds", KINDS)
def test_first_and_second_derivatives_under_jit(kinds, columns):
    values, *pattern, b = small_system(*kinds, columns)
    solver = rbicg.Solver(tol=1e-12)

    @jax.jit
    def solve(values, b):
        return rbicg.jax.solve((values, pattern), b, solver=solver)

    assert_solves(scipy.sparse.coo_matrix((values, pattern)), np.asarray(solve(values, b)), b)
    check_grads(solve, (values, b), order=2)


@pytest.mark.parametrize("kind", [
    lambda A: A, lambda A: sparse.BCOO.fromdense(A, nse=40),
    lambda A: sparse.BCSR.fromdense(A, nse=33), lambda A: sparse.BCSR.fromdense(A, nse=40)])
def test_the_kinds_of_matrix(kind):
    A, b = jnp.asarray(flow(3).toarray()), noise(9)

    def loss(solve):
        return lambda scale: (solve(A * scale[:, None], b)**2).sum()

    def ours(matrix, b):
        return jax.jit(rbicg.jax.solve)(kind(matrix), b)

    scale = 1 + 0.1 * noise(9)
    assert np.allclose(jax.grad(loss(ours))(scale), jax.grad(loss(jnp.linalg.solve))(scale))


def test_a_hessian_and_a_batch():
    values, *pattern, b = small_system()

    def ours(values):
        return (rbicg.jax.solve((values, pattern), b)**2).sum()

    def dense(values):
        return (jnp.linalg.solve(jnp.zeros((9, 9)).at[tuple(pattern)].add(values), b)**2).sum()

    assert np.allclose(jax.jit(jax.hessian(ours))(values), jax.hessian(dense)(values))
    batch = np.outer([1, 2, 3], values)
    assert np.allclose(jax.vmap(ours)(batch), jax.vmap(dense)(batch))


def test_the_backward_pass_continues_the_sequence():
    A, solver = flow(40), rbicg.Solver(preconditioner="ILUT")
    gradient = jax.jit(jax.grad(lambda b: (rbicg.jax.solve(A, b, solver=solver)**2).sum() / 2))
    y = np.asarray(gradient(noise(1600)))
    assert solver.statistics.dual_residual > 0 and not solver.statistics.preconditioner_renewed
    assert_solves(A @ A.T, y, noise(1600), 1e-6)


def test_single_precision_stays_single():
    A, b = jnp.asarray(flow(4).toarray(), jnp.float32), jnp.ones(16, jnp.float32)
    x = rbicg.jax.solve(A, b)
    assert x.dtype == jnp.float32 and np.allclose(A @ x, b, atol=1e-5)


def test_a_failure_under_jit_reaches_the_caller():
    solver = rbicg.Solver(preconditioner="None", maxiter=2)
    solve = jax.jit(lambda b: rbicg.jax.solve(flow(20), b, solver=solver))
    with pytest.raises(Exception, match="iteration limit"):
        solve(noise(400)).block_until_ready()


@pytest.mark.parametrize("name, A, b, solver", [
    ("solver", np.eye(2), [1, 1], "ILUT"), ("b", np.eye(2), [1, 1, 1], None),
    ("b", np.eye(2), "ones", None), ("A", None, [1], None), ("A", ([1.0], [0], [0]), [1], None),
    ("A", ([1.0], ([0.0], [0])), [1], None), ("A", ([1.0, 2.0], ([0], [0])), [1], None)])
def test_a_wrong_argument_is_named(name, A, b, solver):
    with pytest.raises(ValueError, match=rf"\b{name}\b"):
        rbicg.jax.solve(A, b, solver=solver)
