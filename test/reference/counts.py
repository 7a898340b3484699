"""Prints the totals that ReferenceCountsTest.cpp holds the solvers to.

usage: counts.py RBICG DATA, with the driver and the folder of public matrices.
"""

import heapq
import math
import subprocess
import sys
import tempfile
from typing import Iterator, NamedTuple, Optional

import numpy as np
import scipy.io
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from rbicg import Apply, Array, RBiCG

TOLERANCE = 1e-8


class Pair(NamedTuple):
    A: Array
    b: Array
    c: Array
    guess: float = 0


def ilut(A: Array, fill: float, drop: float) -> tuple[Array, Array]:
    """L and U in natural order. A's entries stay, and the largest fill."""
    n = A.shape[0]
    most = math.ceil((fill - 1) * A.nnz / (2 * n))
    factors = sp.lil_matrix(A.shape), sp.lil_matrix(A.shape)
    upper: list[dict[int, float]] = []
    for i in range(n):
        given = slice(A.indptr[i], A.indptr[i + 1])
        row = dict(zip(A.indices[given], A.data[given]))
        own, least = set(row), drop * abs(A.data[given]).mean()
        todo, lower = sorted(j for j in row if j < i), {}
        while todo:
            k = heapq.heappop(todo)
            factor = row.pop(k) / upper[k][k]
            size = sum(map(abs, upper[k].values())) / len(upper[k])
            if k not in own and abs(factor) * size < least:
                continue
            lower[k] = factor
            for j, value in upper[k].items():
                if j in row:
                    row[j] -= factor * value
                elif j > k and most > 0 and abs(factor * value) > least:
                    row[j] = -factor * value
                    if j < i:
                        heapq.heappush(todo, j)
        for part in lower, row:
            by_size = sorted((abs(part[j]), j) for j in set(part) - own)
            for _, j in by_size[::-1][most:]:
                del part[j]
        upper.append(row)
        for matrix, part in zip(factors, ({**lower, i: 1.0}, row)):
            matrix.rows[i] = sorted(part)
            matrix.data[i] = [part[j] for j in sorted(part)]
    return factors


def inverse_and_adjoint(triangle: Array) -> tuple[Apply, Apply]:
    lu = splu(sp.csc_matrix(triangle), "NATURAL", diag_pivot_thresh=0)
    return lu.solve, lambda v: lu.solve(v, "H")


def split_preconditioner(A: Array, rule: Optional[tuple[float, float]]
                         ) -> tuple[Apply, ...]:
    """L^-1, L^-H, R^-1 and R^-H, with the pivots split evenly."""
    if rule is None:
        return 4 * (np.asarray,)
    L, U = ilut(A, *rule)
    roots = np.sqrt(abs(U.diagonal()))
    return (inverse_and_adjoint(L @ sp.diags(roots))
            + inverse_and_adjoint(sp.diags(1 / roots) @ U))


def totals(pairs: list[Pair], rule: Optional[tuple[float, float]] = (1, 0),
           k: int = 10, s: int = 40) -> list[Optional[int]]:
    """Of BiCG, Two-Sided and Shared; None for one that fails."""
    solvers = RBiCG(0, s, True), RBiCG(k, s, False), RBiCG(k, s, True)
    result: list[Optional[int]] = [0, 0, 0]
    for A, b, c, guess in pairs:
        L, LH, R, RH = split_preconditioner(A, rule)
        AH, x = A.conj().T.tocsr(), np.full(len(b), guess)
        r, rt = L(b - A @ x), RH(c - AH @ x)
        # With c = 0, the dual residual is only a shadow.
        goals = (TOLERANCE * float(np.linalg.norm(L(b))),
                 TOLERANCE * float(np.linalg.norm(RH(c))) or math.inf)
        for i, solver in enumerate(solvers):
            total = result[i]
            if total is not None:
                count = solver.count(lambda v: L(A @ R(v)),
                                     lambda v: RH(AH @ LH(v)), r, rt, goals)
                result[i] = None if count is None else total + count
    return result


def read(path: str) -> Array:
    return sp.csr_matrix(scipy.io.mmread(path))


def read_vector(path: str) -> Array:
    return read(path).toarray().ravel()


def paper_runs(driver: str, cells: int) -> list[Pair]:
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([driver, "gallery", "convection-diffusion", "--cells",
                        str(cells), "--count", "1", "--out", out],
                       check=True, stdout=subprocess.DEVNULL)
        A, b = read(f"{out}/A_0.mtx"), read_vector(f"{out}/b_0.mtx")
    return 4 * [Pair(A, b, 0 * b, 1)]


def random_pairs(path: str) -> list[Pair]:
    A, random = read(path), np.random.default_rng(0)
    sides: Array = random.uniform(-1, 1, (5, 2, A.shape[0]))
    if np.iscomplexobj(A):
        sides = sides + 1j * random.uniform(-1, 1, sides.shape)
    return [Pair(A, b, c) for b, c in sides]


def fracture(folder: str) -> Iterator[Pair]:
    for number in range(400, 410):
        b = read_vector(f"{folder}/b_{number}.mtx")
        yield Pair(read(f"{folder}/A_{number}.mtx.gz"), b, np.ones(len(b)))


def rail_shifts(folder: str) -> Iterator[Pair]:
    A, E = read(f"{folder}/A.mtx.gz"), read(f"{folder}/E.mtx.gz")
    B, C = (read(f"{folder}/{name}.mtx").toarray() for name in "BC")
    for shift in 1e-5, 1.834e-5, 1.86e-5, 1.863e-5, 1.864e-5:
        yield Pair(shift * E - A, B[:, 1], C[5])


def main(driver: str, data: str) -> None:
    print("paper, 64, no fill", totals(paper_runs(driver, 64)))
    print("paper, 64", totals(paper_runs(driver, 64), (10, 0.2)))
    print("paper, 128", totals(paper_runs(driver, 128), (10, 0.2), 20, 80))
    for name in "sherman5.mtx.gz", "orsirr_1.mtx", "add20.mtx.gz":
        path = f"{data}/matrices/{name.split('.')[0]}/{name}"
        print(name, totals(random_pairs(path)))
    print("fracture", totals([*fracture(f"{data}/sequences/fracture_40X")]))
    print("rail", totals([*rail_shifts(f"{data}/rail/rail_5177")]))
    young = random_pairs(f"{data}/matrices/young1c/young1c.mtx")
    print("young1c", totals(young, None, 20))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
