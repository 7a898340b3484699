"""What the tests of the Python module share."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import scipy.sparse as sparse


def flow(side=20, shift=0.0, skew=0.3):
    line = sparse.diags([-1 - skew, 2.0, -1 + skew], [-1, 0, 1], (side, side))
    return (sparse.kronsum(line, line) + shift * sparse.identity(side**2)).tocsr()


def noise(shape, seed=0, is_complex=False):
    generator = np.random.default_rng(seed)
    real = generator.standard_normal(shape)
    return real + 1j * generator.standard_normal(shape) if is_complex else real


def assert_solves(A, x, b, tol=1e-8):
    assert x.shape == np.shape(b)
    assert np.all(np.linalg.norm(b - A @ x, axis=0) <= 1.001 * tol * np.linalg.norm(b, axis=0))


def run_python(code, launcher=()):
    """In an interpreter of its own, which has this file's names."""
    head = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
    program = head + "from problems import *\n" + textwrap.dedent(code)
    return subprocess.run([*launcher, sys.executable, "-c", program], capture_output=True,
                          text=True, timeout=120)


def run_driver(*arguments):
    subprocess.run([os.environ["RBICG_DRIVER"], *map(str, arguments)], check=True)
