"""Threads, signals, MPI, forks and the end of the interpreter."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rbicg
from problems import assert_solves, flow, noise, run_python

# It would go on for hours.
ENDLESS = """
import os, signal, threading, rbicg
A, b = flow(700, -1.3, 0), noise(490000)
def endless(method="RBiCG"):
    rbicg.Solver(method=method, preconditioner="None", maxiter=10**8, tol=1e-14).solve(A, b)
"""


def assert_prints(result, text):
    assert (result.returncode, result.stdout, result.stderr) == (0, text, "")


@pytest.mark.parametrize("work", [
    "endless()", "endless('GMRES')",
    "rbicg.reduce(-A, b, b, order=2, parameters={'Preconditioner Type': 'None', "
    "'Solver': {'Maximum Iterations': 10**8}})"])
def test_ctrl_c_stops_the_work_and_other_threads_run_meanwhile(work):
    assert_prints(run_python(ENDLESS + f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {work}
except KeyboardInterrupt:
    print(rbicg.Solver().solve([[2]], [1]))"""), "[0.5]\n")


def test_exit_with_solvers_alive_and_at_work():
    assert_prints(run_python(ENDLESS + """
import time
solvers = [rbicg.Solver(preconditioner=name) for name in ("ILUT", "Direct", "Multigrid")]
solvers.append(solvers)
for solver in solvers[:3]:
    solver.solve(flow(40), noise(1600))
for _ in range(2):
    threading.Thread(target=endless, daemon=True).start()
time.sleep(1)"""), "")


@pytest.mark.parametrize("callback", ["threading.Event().wait()", "time.sleep(0.01)",
                                      "sum(range(10**5))"])
def test_exit_while_a_callback_runs(callback):
    assert_prints(run_python(ENDLESS + f"""
import time
solver = rbicg.Solver(preconditioner="None", maxiter=10**8, callback=lambda _: {callback})
threading.Thread(target=solver.solve, args=(flow(100, -1.3, 0), b[:10000]), daemon=True).start()
time.sleep(0.5)"""), "")


def test_a_solver_serves_a_thread_and_another_solver_at_once():
    assert_prints(run_python("""
        import rbicg, threading
        A, b, inner = flow(8), noise(64), rbicg.Solver()
        thread = threading.Thread(target=lambda: [inner.solve(A, b) for _ in range(300)])
        thread.start()
        while thread.is_alive():
            rbicg.Solver().solve(A, b, M=lambda v: inner.solve(A, v))"""), "")


def test_threads_share_the_library():
    shared = rbicg.Solver()

    def work(seed):
        A, b = flow(70, seed / 100), noise(4900, seed)
        for solver in shared, rbicg.Solver(preconditioner="ILUT"):
            callers = set()
            assert_solves(A, solver.solve(A, b, callback=lambda _: callers.add(
                threading.get_ident())), b)
            assert callers == {threading.get_ident()}

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(12)))


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("first", ["from mpi4py import MPI", "import rbicg; rbicg.Solver()"])
def test_beside_mpi4py(first, ranks):
    pytest.importorskip("mpi4py")
    result = run_python(f"""
        {first}
        import rbicg
        from mpi4py import MPI
        rank = MPI.COMM_WORLD.rank
        solvers = [rbicg.Solver(preconditioner=name) for name in ("ILUT", "Direct", "Multigrid")]
        for solver in solvers * (1 - rank):
            assert_solves(flow(40), solver.solve(flow(40), noise(1600)), noise(1600))
        total = MPI.COMM_WORLD.allreduce(rbicg.Solver().solve([[1]], [rank + 1])[0])
        if rank == 0:
            print(total)""", [os.environ["MPIEXEC"], "-n", "2"] if ranks == 2 else [])
    assert_prints(result, "1.0\n" if ranks == 1 else "3.0\n")


def test_after_mpi_has_ended():
    pytest.importorskip("mpi4py")
    assert_prints(run_python("""
        from mpi4py import MPI
        import rbicg
        solver = rbicg.Solver(preconditioner="Multigrid")
        solver.solve(flow(40), noise(1600))
        MPI.Finalize()
        try:
            solver.solve_adjoint(noise(1600))
        except RuntimeError as error:
            print(error)
        del solver"""), "rbicg needs MPI, which has been finalized\n")


def test_mpi_programs_can_be_started():
    assert_prints(run_python("""
        import rbicg
        rbicg.Solver()
        subprocess.run([os.environ["MPIEXEC"], "-n", "2", os.environ["RBICG_DRIVER"], "--version"],
                       check=True, stdout=subprocess.DEVNULL)"""), "")


def test_a_forked_process_solves_or_says_why_not():
    result = run_python("""
        import multiprocessing, rbicg
        solver = rbicg.Solver()
        def work(value):
            try:
                return float(solver.solve([[2]], [value])[0])
            except RuntimeError as error:
                return "spawn" in str(error) and value / 2
        work(1)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [2, 4]))""")
    assert_prints(result, "[1.0, 2.0]\n")


def test_threads_are_started_on_request_and_a_forked_process_gets_the_same_digits():
    result = run_python("""
        import multiprocessing, os, rbicg
        A, b = flow(150), noise(22500)
        def work(_):
            try:
                return rbicg.Solver(preconditioner="ILUT").solve(A, b).tobytes()
            except RuntimeError as error:
                return "spawn" in str(error) and first
        def running():
            return len(os.listdir("/proc/self/task"))
        rbicg.set_num_threads(1)
        work(0)
        before = running()
        rbicg.set_num_threads(3)
        first = work(0)
        are_own = rbicg.get_num_threads() == 3
        print(running() - before == (2 if are_own else 0), work(0) == first)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [1, 2]) == [first, first])""")
    assert_prints(result, "True True\nTrue\n")


@pytest.mark.parametrize("count", [0, -1, 10**6, 10**30, 1.5, "2", None])
def test_a_bad_number_of_threads_is_refused(count):
    before = rbicg.get_num_threads()
    with pytest.raises(ValueError, match="count|threads"):
        rbicg.set_num_threads(count)
    assert rbicg.get_num_threads() == before


def megabytes():
    if "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("the sanitizer holds freed memory back")
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGESIZE") / 1e6


def test_solvers_are_freed_during_another_solve():
    def solve_another(_):
        rbicg.Solver().solve(A, b)
        sizes.append(megabytes())

    A, b, sizes = flow(50, skew=0), noise(2500), []
    rbicg.Solver(preconditioner="None").solve(A, b, callback=solve_another)
    assert len(sizes) > 100 and sizes[-1] - sizes[20] < 20


@pytest.mark.parametrize("preconditioner", ["Auto", "ILUT", "Multigrid"])
def test_memory_does_not_grow(preconditioner):
    A, solver, sizes = flow(50), rbicg.Solver(preconditioner=preconditioner), []
    for step in range(600):
        if step % 20 == 0:
            rbicg.Solver(preconditioner=preconditioner).solve(A, noise(2500))
        solver.solve(A * (1 + step / 500), noise(2500, step))
        solver.solve_adjoint(noise(2500, step))
        sizes.append(megabytes())
    # One lost vector for each solve would be 20 MB.
    assert sizes[-1] - sizes[99] < 4
