import json
import os
import pickle

import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.io import mmread, mmwrite
from scipy.sparse.linalg import LinearOperator, aslinearoperator, spilu

import rbicg
from problems import assert_solves, flow, noise, run_driver

A, b, c = flow(40, skew=0.02), noise(1600), noise(1600, 1)


def iterations_of(solver, *arguments, **keywords):
    assert_solves(arguments[0], solver.solve(*arguments, **keywords), arguments[1])
    return solver.statistics.iterations


@pytest.mark.parametrize("method", ["RBiCG", "BiCG", "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("preconditioner", ["Auto", "ILUT", "Multigrid", "Direct"])
def test_the_adjoint_needs_no_set_up(method, preconditioner):
    solver = rbicg.Solver(method=method, preconditioner=preconditioner)
    assert_solves(A, solver.solve(A, b), b)
    assert solver.statistics.preconditioner_renewed
    assert_solves(A.T, solver.solve_adjoint(c), c)
    assert not solver.statistics.preconditioner_renewed


def test_adjoints_gain_from_the_forward_solves(tmp_path):
    run_driver("gallery", "high-contrast", "--cells", 24, "--count", 5, "--out", tmp_path)
    used, after_forward, alone = rbicg.Solver(preconditioner="ILUT"), [], []
    for step in range(5):
        matrix, rhs, dual = (mmread(tmp_path / f"{part}_{step}.mtx") for part in "Abc")
        used.solve(matrix, rhs)
        assert_solves(matrix.T, used.solve_adjoint(dual), dual)
        assert not used.statistics.preconditioner_renewed
        after_forward.append(used.statistics.iterations)
        fresh = rbicg.Solver(preconditioner="ILUT")
        fresh.solve_adjoint(dual, A=matrix)
        alone.append(fresh.statistics.iterations)
    assert sum(after_forward) <= 0.8 * sum(alone), (after_forward, alone)


def test_a_run_backwards_through_time_recycles():
    solver, state, counts = rbicg.Solver(preconditioner="None"), c, []
    for step in range(8, 0, -1):
        matrix, rhs = flow(40, 0.02 + 1e-4 * step, 0.02), state
        state = solver.solve_adjoint(rhs, A=matrix)
        assert_solves(matrix.T, state, rhs)
        counts.append(solver.statistics.iterations)
    assert counts[-1] < 0.7 * counts[0]


def test_the_adjoint_needs_a_matrix():
    with pytest.raises(ValueError, match="needs A"):
        rbicg.Solver().solve_adjoint(c)


def test_statistics():
    solver = rbicg.Solver(preconditioner="ILUT")
    assert solver.statistics is None
    x, y = solver.solve_pair(A, b, c)
    record = pickle.loads(pickle.dumps(solver.statistics))
    assert record["iterations"] == record.iterations == len(record.residual_history) - 1
    assert record.residual == pytest.approx(np.linalg.norm(b - A @ x) / np.linalg.norm(b), 1e-3)
    assert record.bilinear_form == pytest.approx(c @ x, 1e-6)
    assert set(record) == set(rbicg.Statistics.__annotations__)
    solver.solve(A, noise((1600, 3), 2))
    assert [column.status for column in solver.statistics.columns] == ["converged"] * 3
    assert iterations_of(rbicg.Solver(), A, b, x0=x) == 0


def test_a_failure_carries_the_best_iterates():
    solver = rbicg.Solver(maxiter=60, preconditioner="None")
    with pytest.raises(rbicg.ConvergenceError, match="Maximum Iterations") as caught:
        solver.solve_pair(A, b, c)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.statistics == solver.statistics
    assert_solves(A, error.x, b, error.statistics.residual)
    assert_solves(A.T, error.y, c, error.statistics.dual_residual)
    assert 1e-8 < error.statistics.residual < 0.5


@pytest.mark.parametrize("preconditioner", ["Auto", "None"])
@pytest.mark.parametrize("method", [
    "MINRES", "CG", "GMRES", "GCRODR", "TFQMR", "BiCGStab", "Hybrid Block GMRES", "Tpetra GMRES",
    "Tpetra GMRES Pipeline", "Tpetra GMRES Single Reduce", "Tpetra GMRES S-Step",
    "Tpetra CG Pipeline", "Tpetra CG Single Reduce"])
def test_a_breakdown_of_one_of_belos_solvers_is_a_failed_solve(method, preconditioner):
    solver = rbicg.Solver(method=method, preconditioner=preconditioner)
    for matrix, rhs in [([[1, 1], [1, 1]], [1, 0]), (np.ones((5, 5)), np.arange(5)),
                        (np.diag([1, 0]), [0, 1]), (np.diag([1, 0]), [1, 1])]:
        with pytest.raises(rbicg.ConvergenceError):
            solver.solve(matrix, rhs)
    # Auto has exact factors by now, and the single-reduce GMRES cannot end after one step.
    if (method, preconditioner) != ("Tpetra GMRES Single Reduce", "Auto"):
        iterations_of(solver, flow(8, skew=0), b[:64])


def test_a_diagnosis_quotes_the_solver_that_gave_up():
    solver = rbicg.Solver(method="CG", preconditioner="None")
    with pytest.raises(rbicg.ConvergenceError, match="gave up: .*non-positive") as caught:
        solver.solve(np.diag([1, -2]), [1, 1])
    assert "Throw number" not in str(caught.value) and solver.statistics.iterations > 0
    iterations_of(solver, np.diag([1, 2]), np.ones(2))
    assert not solver.statistics.diagnosis


@pytest.mark.skipif("Amesos2" not in os.environ.get("TRILINOS_PACKAGES", "").split(),
                    reason="this Trilinos has no Amesos2")
def test_ifpack2s_direct_solver():
    assert iterations_of(rbicg.Solver(method="GMRES", preconditioner="Amesos2"), A, b) == 1


def test_a_diagnosis_names_the_preconditioner():
    with pytest.raises(rbicg.ConvergenceError, match="without a preconditioner gets nowhere"):
        rbicg.Solver(maxiter=40, preconditioner="None").solve(flow(100, -1.3, 0), noise(10000))


@pytest.mark.parametrize("matrix", [sparse.csr_matrix((5, 5)), np.ones((5, 5))])
def test_a_singular_matrix_is_said_to_be(matrix):
    with pytest.raises(rbicg.ConvergenceError, match="singular"):
        rbicg.Solver().solve(matrix, np.arange(5))


@pytest.mark.parametrize("method", ["RBiCG", "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("shift, is_complex", [(0, False), (0, True), (0.2j, False)])
def test_operators(method, shift, is_complex):
    matrix, rhs = flow(12, shift), noise((144, 2), 0, is_complex)
    solver = rbicg.Solver(method=method)
    x, y = solver.solve_pair(aslinearoperator(matrix), rhs[:, 0], rhs[:, 1])
    assert_solves(matrix, x, rhs[:, 0])
    assert solver.statistics.bilinear_form == pytest.approx(np.vdot(rhs[:, 1], x), 1e-6)
    assert_solves(matrix.conj().T, solver.solve_adjoint(rhs), rhs)


def test_operators_recycle():
    solver = rbicg.Solver()
    counts = [iterations_of(solver, aslinearoperator(A), noise(1600, seed)) for seed in range(4)]
    assert counts[-1] < 0.7 * counts[0]


@pytest.mark.parametrize("wrap", [lambda A: A, aslinearoperator])
def test_preconditioners_of_the_user(wrap):
    factors = spilu(A.tocsc())
    plain = iterations_of(rbicg.Solver(preconditioner="None"), wrap(A), b)
    for M in (factors, lambda v: list(factors.solve(v)), LinearOperator(A.shape, factors.solve),
              np.linalg.inv(A.toarray())):
        assert iterations_of(rbicg.Solver(), wrap(A), b, M=M) < plain / 4
    # Rounding makes these slightly nonlinear, which costs iterations.
    single = spilu(A.astype(np.float32).tocsc())
    assert iterations_of(rbicg.Solver(), wrap(A), b, M=single) < plain / 3
    solver = rbicg.Solver()
    solver.solve(wrap(A), b + 1j * c, M=factors)
    assert_solves(A.T, solver.solve_adjoint(c), c)
    assert solver.statistics.preconditioner == "User"


def test_operators_that_cannot_serve():
    forward = LinearOperator(A.shape, A.dot)
    solver = rbicg.Solver()
    assert_solves(A, solver.solve(forward, b), b)
    with pytest.raises(ValueError, match="A has no rmatvec"):
        solver.solve_adjoint(c)
    with pytest.raises(ValueError, match="wrong adjoint"):
        solver.solve_pair(LinearOperator(A.shape, flow(40).dot, flow(40).dot), b, c)
    with pytest.raises(ValueError, match="needs the entries"):
        rbicg.Solver(preconditioner="ILUT").solve(forward, b)
    with pytest.raises(ValueError, match="returns complex"):
        solver.solve(LinearOperator(A.shape, lambda v: 1j * v, dtype=float), b)
    with pytest.raises(rbicg.ConvergenceError, match="NaN"):
        solver.solve(LinearOperator(A.shape, lambda v: v * np.nan), b)


def test_an_operator_may_use_another_solver():
    inner, matrix = rbicg.Solver(tol=1e-12), flow(8)
    inverse = LinearOperator((64, 64), lambda v: inner.solve(matrix, v), dtype=float)
    assert rbicg.Solver().solve(inverse, b[:64]) == pytest.approx(matrix @ b[:64], abs=1e-5)


@pytest.mark.parametrize("method", ["RBiCG", "RBiCGStab", "GMRES"])
@pytest.mark.parametrize("preconditioner", ["ILUT", "Multigrid"])
@pytest.mark.parametrize("rhs", [b, noise((1600, 6))])
def test_a_callback_watches_and_stops(method, preconditioner, rhs):
    def stop(iteration):
        if iteration >= 3:
            raise StopIteration

    seen = []
    solver = rbicg.Solver(method=method, preconditioner=preconditioner, callback=seen.append)
    with pytest.raises(StopIteration):
        solver.solve(A, rhs, callback=stop)
    assert_solves(A, solver.solve(A, rhs), rhs)
    assert set(range(4)) <= set(seen)
    with pytest.raises(RuntimeError, match="within its own solve"):
        solver.solve(A, c, callback=lambda _: solver.solve(A, b))
    assert_solves(A, solver.solve(A, c), c)


@pytest.mark.parametrize("shift", [0, 0.001j])
def test_a_saved_space_serves_another_solver(tmp_path, shift):
    matrix = flow(40, shift, 0.02)
    first, second = rbicg.Solver(preconditioner="None"), rbicg.Solver(preconditioner="None")
    cold = [iterations_of(first, matrix, noise(1600, seed)) for seed in range(3)][0]
    first.save_space(tmp_path / "space")
    second.load_space(tmp_path / "space")
    assert iterations_of(second, matrix, noise(1600, 5)) < 0.8 * cold
    second.load_space(tmp_path / "space")
    with pytest.raises(ValueError, match="has 1600 rows, but the matrix has 9"):
        second.solve(flow(3), np.ones(9))
    (tmp_path / "space/recycle-space.bin").write_text("something else")
    with pytest.raises(ValueError, match="damaged"):
        second.load_space(tmp_path / "space")
    with pytest.warns(UserWarning, match="empty"):
        rbicg.Solver().save_space(tmp_path / "empty")
    second.load_space(tmp_path / "empty")


def test_the_drivers_files_serve(tmp_path):
    mmwrite(tmp_path / "A.mtx", A)
    run_driver("solve", "--matrix", tmp_path / "A.mtx", "--rhs", "ones", "--dual-rhs", "ones",
               "--set", "Preconditioner Type=None", "--out", tmp_path / "run", "--save-recycle",
               tmp_path / "space")
    solver = rbicg.Solver(tmp_path / "run/parameters.xml")
    x, _ = solver.solve_pair(A, np.ones(1600), np.ones(1600))
    assert x == pytest.approx(mmread(tmp_path / "run/x_0.mtx").ravel(), 1e-6)
    report = json.loads((tmp_path / "run/report.json").read_text())
    assert solver.statistics.preconditioner == report["systems"][0]["preconditioner"] == "None"
    solver.load_space(tmp_path / "space")
    solver.solve(A, b)
    assert solver.statistics.recycle_dimension > 0


def test_coordinates_reach_multigrid(tmp_path):
    run_driver("gallery", "elasticity", "--cells", 12, "--count", 1, "--out", tmp_path)
    matrix, rhs, nodes = (mmread(tmp_path / f"{name}.mtx")
                          for name in ("A_0", "b_0", "coordinates"))
    solver = rbicg.Solver(preconditioner="Multigrid", coordinates=nodes)
    assert iterations_of(solver, matrix, rhs) < iterations_of(
        rbicg.Solver(preconditioner="Multigrid"), matrix, rhs)
    with pytest.raises(ValueError, match="coordinates have"):
        solver.solve(A, b)
