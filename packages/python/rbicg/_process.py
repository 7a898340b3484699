"""What the compiled module asks about the process that it runs in.

The solvers need MPI, but no other rank. A process that starts MPI as a part of the launcher's job
waits for all other ranks, and ends the job if one of them never does so. So the module starts MPI
for this process alone, unless the program wants the job for itself.
"""

import importlib.abc
import multiprocessing
import os
import sys
import warnings
from collections.abc import Iterator
from types import CodeType, FrameType

_MPI_PACKAGES = frozenset({"mpi4py", "petsc4py", "slepc4py", "PyTrilinos", "PyTrilinos2", "dolfin",
                           "dolfinx", "firedrake"})
_MODULES_THAT_JOIN = frozenset({"mpi4py.MPI", "petsc4py.PETSc", "PyTrilinos.Teuchos"})
_RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK")
_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def needs_the_job() -> bool:
    if _is_child() or not any(name in os.environ for name in _RANK_VARIABLES):
        return False
    names = {name.partition(".")[0] for name in (*sys.modules, *_names_in_running_code())}
    return not _MPI_PACKAGES.isdisjoint(names)


def guard_against_joining() -> None:
    """A later import would find MPI started, and every rank would take itself for the only one."""
    if not _is_child() and any(os.environ.get(name, "1") != "1" for name in _SIZE_VARIABLES):
        sys.meta_path.insert(0, _JoinGuard())


def warn_of_thread_level() -> None:
    warnings.warn(
        "MPI was started for calls from one thread only, but rbicg calls it from a thread of its "
        "own. Start MPI with MPI_THREAD_SERIALIZED or MPI_THREAD_MULTIPLE. With mpi4py, leave "
        "mpi4py.rc.threads and mpi4py.rc.thread_level at their defaults.", RuntimeWarning)


def write_output(text: bytes) -> None:
    if sys.stdout is not None:
        sys.stdout.write(text.decode(errors="backslashreplace"))
        sys.stdout.flush()


class _JoinGuard(importlib.abc.MetaPathFinder):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> None:
        # No ImportError, which programs catch in order to go on without MPI.
        if fullname in _MODULES_THAT_JOIN:
            raise RuntimeError(
                f"{fullname} cannot join the launcher's MPI job, since rbicg has started MPI for "
                f"this process alone. Import {fullname} before the first use of rbicg.")


def _is_child() -> bool:
    """A child of multiprocessing inherits the launcher's variables, but is no rank of the job."""
    # While a spawned child imports the main module, it has its name, but no parent yet.
    return (multiprocessing.parent_process() is not None
            or multiprocessing.current_process().name != "MainProcess")


def _names_in_running_code() -> Iterator[str]:
    """Among them are the modules that a script imports further down."""
    for innermost in sys._current_frames().values():
        frame: FrameType | None = innermost
        while frame is not None:
            yield from _names_in(frame.f_code)
            frame = frame.f_back


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
