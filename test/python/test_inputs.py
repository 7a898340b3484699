import copy
import pickle

import numpy as np
import pytest
import scipy.sparse as sparse

import rbicg
from problems import assert_solves, flow, noise

A, b, c = flow(8), noise(64), noise(64, 1)


@pytest.mark.parametrize("shift", [0, 0.3j])
@pytest.mark.parametrize("kind", ["matrix", "array"])
@pytest.mark.parametrize("name", ["csr", "csc", "coo", "bsr", "dia", "lil", "dok"])
def test_every_format(name, kind, shift):
    matrix = flow(8, shift)
    x, y = rbicg.Solver().solve_pair(getattr(sparse, f"{name}_{kind}")(matrix), b, c)
    assert x.dtype == y.dtype == matrix.dtype
    assert_solves(matrix, x, b)
    assert_solves(matrix.conj().T, y, c)


@pytest.mark.parametrize("convert", [np.array, np.asfortranarray, np.ndarray.tolist,
                                     lambda a: a.astype(">f8"), lambda a: a.astype(np.longdouble),
                                     lambda a: np.repeat(a[::-1], 2, 0)[::-2]])
def test_dense_arrays_in_any_layout(convert):
    columns = noise((64, 3))
    assert_solves(A, rbicg.Solver().solve(convert(A.toarray()), convert(columns)), columns)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("shift", [0, 0.3j])
def test_a_byte_order_that_is_spelt_out(order, shift):
    def as_from_a_file(array):
        return np.repeat(array, 2, 0).astype(array.dtype.newbyteorder(order))[::2]

    matrix, columns = flow(8, shift).tocsr(), noise((64, 3)) * (1 + shift)
    stored = matrix.copy()
    for part in ("data", "indices", "indptr"):
        setattr(stored, part, as_from_a_file(getattr(matrix, part)))
    assert_solves(matrix, rbicg.Solver().solve(stored, as_from_a_file(columns)), columns)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint16, np.int64, np.float32, np.complex64])
def test_other_number_types(dtype):
    matrix = sparse.diags([1, 1], [0, 1], (9, 9), "csr", dtype)
    assert_solves(matrix, rbicg.Solver().solve(matrix, np.ones(9, dtype)), np.ones(9))


def test_shapes_follow_the_right_hand_sides():
    x, y = rbicg.Solver().solve_pair(A, b, c[:, None])
    assert (x.shape, y.shape) == ((64,), (64, 1))
    assert_solves(A, rbicg.Solver().solve(A, sparse.csc_matrix(b[:, None])), b[:, None])
    assert rbicg.Solver().solve([[2]], [3]) == pytest.approx([1.5])
    assert not rbicg.Solver().solve(A, np.zeros(64)).any()


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
@pytest.mark.parametrize("name", ["csr", "csc", "coo"])
def test_unsorted_duplicates_stay_as_they_are(name, index_type):
    if name == "coo":
        whole = A.tocoo()
        matrix = sparse.coo_matrix((np.repeat(whole.data, 2)[::-1] / 2, (
            np.repeat(whole.row, 2)[::-1], np.repeat(whole.col, 2)[::-1])))
        names = ["row", "col"]
    else:
        whole = A.asformat(name)
        order = np.concatenate([np.tile(np.arange(start, end)[::-1], 2)
                                for start, end in zip(whole.indptr, whole.indptr[1:])])
        matrix = type(whole)((whole.data[order] / 2, whole.indices[order], 2 * whole.indptr))
        names = ["indptr", "indices"]
    for part in names:
        setattr(matrix, part, getattr(matrix, part).astype(index_type))
    guess = noise(64, 2)
    before = pickle.dumps((matrix, b, guess))
    assert_solves(A, rbicg.Solver().solve(matrix, b, x0=guess), b)
    assert pickle.dumps((matrix, b, guess)) == before


def test_one_solver_follows_every_change():
    solver = rbicg.Solver()
    shuffled = A[np.random.default_rng(0).permutation(64)]
    for seed, matrix in enumerate([A, 2 * A, A.T, shuffled, flow(8, 1j), A, flow(11), A.tocoo()]):
        for is_complex in False, True:
            rhs = noise(matrix.shape[0], seed, is_complex)
            assert_solves(matrix, solver.solve(matrix, rhs), rhs)
            assert_solves(matrix.conj().T, solver.solve_adjoint(rhs.real), rhs.real)


@pytest.mark.parametrize("method", ["RBiCG", "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("scale", [1e-170, 1e160])
def test_right_hand_sides_of_any_size(method, scale):
    x = rbicg.Solver(method=method, maxiter=2**63 - 1).solve(A, scale * b)
    assert_solves(A, x / scale, b)


@pytest.mark.parametrize("method", ["RBiCG", "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("of_matrix, of_rhs", [(1, 1e-320), (1e-20, 1e300), (1e20, 1e-300)])
def test_a_solution_beyond_the_range_of_doubles_has_not_converged(method, of_matrix, of_rhs):
    with pytest.raises(rbicg.ConvergenceError):
        rbicg.Solver(method=method).solve(of_matrix * A, of_rhs * b)


def test_a_solver_is_not_copied():
    with pytest.raises(TypeError, match="save_space"):
        copy.copy(rbicg.Solver())


def test_changes_in_place_count_from_the_next_solve():
    solver, matrix = rbicg.Solver(), A.copy()
    solver.solve(matrix, b)
    matrix.data *= 3
    assert_solves(A.T, solver.solve_adjoint(c), c)
    assert_solves(matrix, solver.solve(matrix, b), b)


def changed(part, index, value):
    matrix = copy.deepcopy(A)
    getattr(matrix, part)[index] = value
    return matrix


@pytest.mark.parametrize("matrix, rhs, keywords, message", [
    (A[:5], b, {}, r"A must be a square matrix, but its shape is \(5, 64\)"),
    (np.zeros((0, 0)), [], {}, "A must be a square matrix"),
    (None, b, {}, "A must be an array of numbers, not NoneType"),
    ("A.mtx", b, {}, "A must be an array of numbers, not str"),
    (changed("data", 3, np.nan), b, {}, "A holds NaN"),
    (changed("indices", 3, 64), b, {}, "A: one of its indices is outside"),
    (changed("indices", 3, -1), b, {}, "A: one of its indices is outside"),
    (changed("indptr", 3, 1000), b, {}, "A: its indptr"),
    (changed("indptr", -1, 1000), b, {}, "A: it lacks"),
    (A, b[1:], {}, r"b must have the shape \(64,\) or \(64, k\), not \(63,\)"),
    (A, np.zeros((64, 0)), {}, "b must have the shape"),
    (A, np.zeros((64, 1, 1)), {}, "b must have the shape"),
    (A, 1.0, {}, "b must have the shape"),
    (A, None, {}, "b must be an array"),
    (A, ["1"] * 64, {}, "b must hold numbers"),
    (A, b * np.inf, {}, "b holds NaN or Inf"),
    (A, np.ma.masked_less(b, 0), {}, "b has masked"),
    (A, b, {"x0": noise((64, 2))}, "x0 has the shape"),
    (A, b, {"M": flow(3)}, "M must have the shape"),
    (A, b, {"M": "ILUT"}, "M must be"),
    (A, b, {"M": lambda v: v[1:]}, "M must return 64 numbers"),
    (A, b, {"M": lambda v: None}, "the result of M"),
    (A, b, {"callback": 3}, "callback must be a function")])
def test_bad_input_is_named_and_harmless(matrix, rhs, keywords, message):
    solver = rbicg.Solver()
    with pytest.raises(ValueError, match=message):
        solver.solve(matrix, rhs, **keywords)
    assert_solves(A, solver.solve(A, b), b)


@pytest.mark.parametrize("parameters, keywords, message", [
    (None, {"tol": -1}, "tol must not be -1"),
    (None, {"tol": np.nan}, "tol must not be nan"),
    (None, {"tol": "small"}, "tol must be a number"),
    (None, {"maxiter": 2.5}, "maxiter must be a whole number"),
    ({"Solver": {"Num Blocks": 10**400}}, {}, "Num Blocks"),
    (None, {"method": "\udc80"}, "udc80"),
    (None, {"method": "Jacobi"}, "Jacobi"),
    (None, {"preconditioner": "Magic"}, "Magic"),
    (None, {"coordinates": [1j]}, "coordinates must be real"),
    ({"Solver": {"Num Blocs": 3}}, {}, 'Did you mean "Num Blocks"'),
    ({"Solver": {"Num Blocks": np.inf}}, {}, '"Num Blocks" must be a whole number'),
    ({"Solver": {"Num Blocks": [3]}}, {}, '"Num Blocks" must be a number'),
    ({"Solver": 3}, {"tol": 1e-3}, '"Solver" must be a dict'),
    ({"Solver": 3}, {"coordinates": [1]}, '"Solver" must be a sublist'),
    ({"Preconditioner": 3}, {"coordinates": [1]}, '"Preconditioner" must be a dict'),
    ({3: 4}, {}, "each key"),
    (1e-8, {}, "parameters must be a dict"),
    ("absent.xml", {}, "absent.xml")])
def test_bad_parameters_are_named(parameters, keywords, message):
    with pytest.raises(ValueError, match=message):
        rbicg.Solver(parameters, **keywords).solve(A, b)


def test_parameters_come_back_and_are_not_changed():
    given = {"Solver": {"Num Blocks": np.int64(25), "Convergence Tolerance": 1}}
    in_effect = rbicg.Solver(given, tol=1e-5, preconditioner="ilut").parameters
    assert given == {"Solver": {"Num Blocks": 25, "Convergence Tolerance": 1}}
    assert in_effect["Solver"]["Num Blocks"] == 25
    assert in_effect["Solver"]["Convergence Tolerance"] == 1e-5
    assert rbicg.Solver(in_effect).parameters == in_effect
