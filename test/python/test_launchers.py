"""The module under mpirun and Slurm."""

import os
import sys

import pytest

from problems import run_python
from test_process import assert_prints

TWO_RANKS = [os.environ["MPIEXEC"], "-n", "2"]
SOLVE = """
import rbicg
def solve(seed):
    for name in "Direct", "Multigrid":
        b = noise(1600, seed)
        assert_solves(flow(40), rbicg.Solver(preconditioner=name).solve(flow(40), b), b)
    return seed
is_first = os.environ.get("OMPI_COMM_WORLD_RANK", os.environ.get("PMI_RANK", "0")) == "0"
"""


def test_only_one_rank_solves():
    assert_prints(run_python(SOLVE + "if is_first: print(solve(7))", TWO_RANKS), "7\n")


@pytest.mark.parametrize("head", ["", "import mpi4py.MPI"])
def test_a_spawned_pool_under_mpirun(head, tmp_path):
    if head:
        pytest.importorskip("mpi4py")
    script = tmp_path / "pool.py"
    script.write_text(f"""
import multiprocessing, sys
sys.path.insert(0, {os.path.dirname(__file__)!r})
from problems import *
{SOLVE}
solve(0)
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        seeds = pool.map(solve, [1, 2, 3])
    {head}
    if is_first:
        print(seeds)""")
    assert_prints(run_python(f"os.execv({sys.executable!r}, [sys.executable, {str(script)!r}])",
                             TWO_RANKS), "[1, 2, 3]\n")


def test_under_slurm_without_a_process_manager():
    variables = dict(SLURM_JOBID=7, SLURM_JOB_ID=7, SLURM_STEP_ID=0, SLURM_STEPID=0, SLURM_PROCID=1,
                     SLURM_NTASKS=2, SLURM_STEP_NUM_TASKS=2, SLURM_NODELIST="localhost")
    launcher = ["env", *(f"{name}={value}" for name, value in variables.items())]
    assert_prints(run_python(SOLVE + "print(solve(1), os.environ['SLURM_PROCID'])", launcher),
                  "1 1\n")


def test_joining_the_job_too_late_gives_the_remedy():
    pytest.importorskip("mpi4py")
    result = run_python(SOLVE + """
solve(1)
try:
    __import__("mpi4py.MPI")
except RuntimeError as error:
    if is_first:
        print(str(error).partition(". ")[2])""", TWO_RANKS)
    assert_prints(result, "Import mpi4py.MPI before the first use of rbicg.\n")


def test_too_low_a_thread_level_gives_the_remedy():
    pytest.importorskip("mpi4py")
    result = run_python("""
        import mpi4py
        mpi4py.rc.thread_level = "single"
        from mpi4py import MPI
        import rbicg
        print(rbicg.Solver().solve([[2]], [1]))""")
    assert result.stdout == "[0.5]\n" and "MPI_THREAD_SERIALIZED" in result.stderr
