"""bilinear_form and inverse."""

import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator, eigs, eigsh, splu

import rbicg
from problems import assert_solves, flow, noise


def exact_form(A, B, C):
    return C.conj().T @ splu(A.tocsc().astype(complex)).solve(B.astype(complex))


def assert_near(found, exact, tol):
    assert np.shape(found) == np.shape(exact)
    assert np.linalg.norm(found - exact) <= tol * np.linalg.norm(exact)


@pytest.mark.parametrize("sources, receivers", [((), ()), ((1,), (1,)), ((3,), (3,)), ((5,), (2,)),
                                                ((), (4,)), ((4,), ())])
@pytest.mark.parametrize("preconditioner", ["Auto", "ILUT", "Jacobi", "Multigrid"])
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_form_of_any_shape(sources, receivers, preconditioner, is_complex):
    A = flow(40, 0.02j if is_complex else 0)
    B, C = noise((1600, *sources), 1, is_complex), noise((1600, *receivers), 2, is_complex)
    for tol in 1e-3, 1e-8:
        H = rbicg.Solver(preconditioner=preconditioner).bilinear_form(A, B, C, tol=tol)
        assert_near(H, exact_form(A, B, C), tol)
        assert np.iscomplexobj(H) == is_complex


@pytest.mark.parametrize("sources, receivers", [(1, 1), (2, 1), (2, 2), (2, 3)])
@pytest.mark.parametrize("preconditioner", ["Auto", "Jacobi"])
def test_a_signal_that_hardly_reaches_the_receivers(sources, receivers, preconditioner):
    unit = sparse.identity(1600, format="csc")
    B, C = unit[:, 123:123 + sources].toarray(), unit[:, 1400:1400 + receivers].toarray()
    for damping in 0.01, 0.1, 0.4, 1.5, -0.3 + 0.6j:
        A = flow(40, damping, 0)
        exact = exact_form(A, B, C)
        for tol in 1e-3, 1e-7:
            solver = rbicg.Solver(preconditioner=preconditioner, tol=tol)
            H = solver.bilinear_form(A, B, C)
            if "Rounding may keep" in solver.statistics.note:
                assert tol * abs(exact).max() < 1e-13
            else:
                assert_near(H, exact, tol)


@pytest.mark.parametrize("sources, receivers", [(1, 1), (3, 3), (8, 1), (1, 8)])
def test_a_form_takes_fewer_iterations_than_the_solves_of_both_sides(sources, receivers):
    A, B, C = flow(60), noise((3600, sources), 1), noise((3600, receivers), 2)
    solver, plain = (rbicg.Solver(preconditioner="Multigrid", tol=1e-10) for _ in range(2))
    solver.bilinear_form(A, B, C)
    plain.solve(A, noise((3600, max(sources, receivers))))
    assert 0 < solver.statistics.iterations < 0.8 * plain.statistics.iterations
    assert solver.statistics.preconditioner_renewed and solver.tol == 1e-10


@pytest.mark.parametrize("method", [None, "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("has_adjoint", [False, True])
@pytest.mark.parametrize("receivers", [1, 2])
def test_a_form_of_an_operator(method, has_adjoint, receivers):
    A, B, C = flow(20), noise((400, 2), 1), noise((400, receivers), 2)
    operator = aslinearoperator(A) if has_adjoint else LinearOperator(A.shape, A.dot, dtype=float)
    H = rbicg.Solver(method=method).bilinear_form(operator, B, C)
    assert_near(H, exact_form(A, B, C), 1e-8)


@pytest.mark.parametrize("names", [("RBiCG", "Recycling BiCG"),
                                   ("RBiCGStab", "recycling bicgstab")])
def test_the_names_of_a_method_give_the_same_bits(names):
    A, B, C = flow(20), noise((400, 2), 1), noise((400, 2), 2)
    one, other = (rbicg.Solver({"Solver": {"Num Recycled Solutions": 0}}, method=name,
                               preconditioner="ILUT") for name in names)
    assert np.array_equal(one.bilinear_form(A, B, C), other.bilinear_form(A, B, C))
    assert np.array_equal(one.inverse(A) @ B, other.inverse(A) @ B)


@pytest.mark.parametrize("columns", [1, 2])
def test_a_form_that_is_zero(columns):
    A, B = sparse.block_diag([flow(10), flow(10)]), noise((200, columns))
    B[100:] = 0
    for C in B[::-1], 0 * B:
        assert abs(rbicg.Solver(preconditioner="Jacobi").bilinear_form(A, B, C)).max() < 1e-12


def test_the_statistics_have_the_form_of_each_pair():
    A, B, C, solver = flow(20), noise((400, 3), 1), noise((400, 3), 2), rbicg.Solver()
    solver.solve_pair(A, B, C)
    assert_near(solver.statistics.bilinear_forms, exact_form(A, B, C).diagonal(), 1e-10)
    assert solver.statistics.bilinear_form == solver.statistics.bilinear_forms[-1]


@pytest.mark.parametrize("name, B, C, tol", [
    ("B", np.ones(3), np.ones(400), 1e-3), ("C", np.ones(400), np.ones((2, 400)), 1e-3),
    ("C", np.ones(400), None, 1e-3), ("tol", np.ones(400), np.ones(400), -1)])
def test_a_wrong_argument_of_a_form_is_named(name, B, C, tol):
    with pytest.raises(ValueError, match=f"^{name} "):
        rbicg.Solver().bilinear_form(flow(20), B, C, tol=tol)


def free_membrane(*sides):
    """A singular matrix, and its eigenvalues."""
    differences = [sparse.diags([-1.0, 1.0], [0, 1], (side - 1, side)) for side in sides]
    values = np.add.outer(*(4 * np.sin(np.pi * np.arange(side) / 2 / side)**2 for side in sides))
    return sparse.kronsum(*(D.T @ D for D in differences)).tocsc(), np.sort(values.ravel())


@pytest.mark.parametrize("sides", [(47, 23), (160, 111)])
@pytest.mark.parametrize("shift", [-1e-3, -1e-7, -1e-10, -1e-12, 2e-3])
def test_eigsh_is_as_accurate_as_with_splu(sides, shift):
    K, exact = free_membrane(*sides)
    K, exact, shift = 3e9 * K, 3e9 * exact, 3e9 * shift
    nearest = np.sort(exact[np.argsort(abs(exact - shift))[:6]])

    def error(inverse):
        values = eigsh(K, 6, sigma=shift, v0=noise(len(exact)), OPinv=inverse)[0]
        return abs(np.sort(values)[1:] / nearest[1:] - 1).max()

    inverse = rbicg.Solver().inverse(K - shift * sparse.identity(len(exact)))
    assert error(inverse) <= max(1e-10, 10 * error(None))


def test_eigs_with_a_complex_shift():
    A, shift = flow(15).astype(complex), 1 + 0.1j
    inverse = rbicg.Solver().inverse(A - shift * sparse.identity(225))
    values, vectors = eigs(A, 3, sigma=shift, OPinv=inverse, v0=noise(225, 0, True))
    assert np.linalg.norm(A @ vectors - vectors * values) < 1e-11


@pytest.mark.parametrize("options", [{}, {"preconditioner": "ILUT"}, {"method": "GMRES"},
                                     {"preconditioner": "Multigrid", "method": "GMRES"}])
@pytest.mark.parametrize("kind", [lambda A: A, aslinearoperator])
def test_an_inverse_is_accurate_and_outlasts_its_matrix(options, kind):
    A, solver = flow(20), rbicg.Solver(tol=1e-2, **options)
    given = A.copy()
    is_operator = kind(A) is not A
    inverse = solver.inverse(kind(given), P=given if is_operator else None)
    given.data *= 1 if is_operator else 2
    solver.solve(flow(7), noise(49))
    for b in noise(400), noise((400, 1)), noise((400, 3), 1, True):
        assert_solves(A, inverse @ b, b, 1e-11)
        assert_solves(A.T, inverse.H @ b, b, 1e-11)
    assert inverse.dtype == float and solver.tol == 1e-2


@pytest.mark.parametrize("A", [np.array([[1.0, 2], [2, 4]]), free_membrane(30, 20)[0]])
def test_the_inverse_of_a_singular_matrix_comes_with_a_warning(A):
    with pytest.warns(RuntimeWarning, match="singular"):
        rbicg.Solver().inverse(A) @ noise(A.shape[0])


def test_iterations_near_an_eigenvalue_come_with_a_warning():
    A = free_membrane(30, 20)[0] + 1e-11 * sparse.identity(600)
    with pytest.warns(RuntimeWarning, match="move the shift"):
        rbicg.Solver(preconditioner="ILUT").inverse(A) @ noise(600)


@pytest.mark.parametrize("distance", [1e-4, 1e-8, 1e-11])
def test_a_shift_near_an_inner_eigenvalue(distance):
    K, exact = free_membrane(83, 71)
    shift = exact[900] + distance
    inverse = rbicg.Solver().inverse(K - shift * sparse.identity(len(exact)))
    values = eigsh(K, 4, sigma=shift, v0=noise(len(exact)), OPinv=inverse)[0]
    assert abs(np.sort(values) - np.sort(exact[np.argsort(abs(exact - shift))[:4]])).max() < 1e-9
