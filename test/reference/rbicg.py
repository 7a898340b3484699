"""Recycling BiCG in plain NumPy, as a reference for iteration counts.

Every small matrix is formed from full vectors, and nothing guards against
breakdown. This shows what to compute, not how to compute it.
"""

from typing import Any, Callable, NamedTuple, Optional

import numpy as np
import scipy.linalg as la

Array = Any
Apply = Callable[[Array], Array]

# A Gram matrix resolves no direction whose square is smaller than this.
RESOLVABLE = 1e-12
# The default of "Biorthogonality Tolerance".
LEAST_COSINE = 1e-6
# A shorter last cycle has nothing to add to the space.
SHORTEST_CYCLE = 5


class Space(NamedTuple):
    """Right and left bases, and their images under A and A^H."""

    basis: Array
    dual_basis: Array
    image: Array
    dual_image: Array

    def times(self, right: Array, left: Array) -> "Space":
        return Space(self.basis @ right, self.dual_basis @ left,
                     self.image @ right, self.dual_image @ left)


def adjoint(matrix: Array) -> Array:
    return matrix.conj().T


def nearest_origin(F: Array, G: Array, k: int) -> tuple[Array, Array]:
    """Right and left vectors of F w = lambda G w. Conjugates stay paired."""
    values, left, right = la.eig(F, G, left=True, right=True)
    order = [i for i in np.argsort(abs(values)) if np.isfinite(values[i])]
    if np.iscomplexobj(F):
        return right[:, order[:k]], left[:, order[:k]]
    chosen: list[tuple[int, Apply]] = []
    for i in (i for i in order if values[i].imag >= 0):
        parts = [np.real, np.imag] if values[i].imag > 0 else [np.real]
        if len(chosen) + len(parts) > k:
            break
        chosen += [(i, part) for part in parts]
    return (np.column_stack([part(right[:, i]) for i, part in chosen]),
            np.column_stack([part(left[:, i]) for i, part in chosen]))


def orthonormalizer(X: Array) -> Array:
    """T such that X T is orthonormal. Dependent columns are dropped."""
    norms = la.norm(X, axis=0)
    squares, Q = la.eigh(adjoint(X / norms) @ (X / norms))
    keep = squares > RESOLVABLE * squares[-1]
    return Q[:, keep] / np.sqrt(squares[keep]) / norms[:, None]


def biorthogonalized(space: Space) -> Space:
    """Section 4.3 of the paper, on unit columns."""
    s, t = la.norm(space.image, axis=0), la.norm(space.dual_image, axis=0)
    M, cosines, Nh = la.svd(adjoint(space.dual_image / t) @ (space.image / s))
    keep = cosines >= LEAST_COSINE
    return space.times(adjoint(Nh)[:, keep] / s[:, None],
                       M[:, keep] / t[:, None])


class RBiCG:
    """Solves pairs in turn, and carries a space of k vectors between them."""

    def __init__(self, k: int, cycle_length: int, shared: bool) -> None:
        self.k, self.cycle_length, self.shared = k, cycle_length, shared
        self.space: Optional[Space] = None

    def _refitted(self, op: Apply, dual_op: Apply, like: Array) -> Space:
        if self.space is None:
            return Space(*4 * [np.zeros((len(like), 0), like.dtype)])
        U, V = self.space[:2]
        if self.shared:
            U = V = U @ orthonormalizer(U)
        space = Space(U, V, np.column_stack([op(u) for u in U.T]),
                      np.column_stack([dual_op(v) for v in V.T]))
        if not self.shared:
            return biorthogonalized(space)
        M, _, Nh = la.svd(adjoint(U) @ space.image)
        return space.times(adjoint(Nh), M)

    def _improved(self, kept: Space, cycle: list[Space]) -> Space:
        both = Space(*map(np.column_stack, zip(kept, *cycle)))
        if self.shared:
            T = orthonormalizer(both.image)
            G = adjoint(both.image @ T) @ (both.basis @ T)
            identity = np.eye(len(G), dtype=G.dtype)
            W = T @ nearest_origin(identity, G, self.k)[0]
            return both.times(W, W)
        # Section 4.2: plain Ritz vectors in the very first cycle.
        test = adjoint(both.dual_image if kept.basis.size else both.dual_basis)
        return biorthogonalized(both.times(
            *nearest_origin(test @ both.image, test @ both.basis, self.k)))

    def count(self, op: Apply, dual_op: Apply, r: Array, rt: Array,
              goals: tuple[float, float], limit: int = 1000) -> Optional[int]:
        """The iterations that take both residuals to their goals, if any."""
        kept = self._refitted(op, dual_op, r)
        C, Ct = kept[2:]
        Y, Yt = map(adjoint, kept[:2] if self.shared else kept[2:])
        d = np.diag(Yt @ C)
        r, rt = r - C @ (Yt @ r / d), rt - Ct @ (Y @ rt / d.conj())
        p = pt = y = yt = 0 * r
        beta: Array = 0
        rho = np.vdot(rt, r)
        cycle: list[Space] = []
        iterations = 0
        while not (la.norm(r) <= goals[0] and la.norm(rt) <= goals[1]):
            if iterations == limit:
                return None
            iterations += 1
            p, pt = r + beta * p, rt + np.conj(beta) * pt
            old_y, old_yt, y, yt = y, yt, op(p), dual_op(pt)
            if self.k > 0:  # The Lanczos vectors and their images.
                s, t = la.norm(r), np.vdot(r, rt) / la.norm(r)
                cycle.append(Space(r / s, rt / t, (y - beta * old_y) / s,
                                   (yt - np.conj(beta) * old_yt) / t))
            q, qt = y - C @ (Yt @ y / d), yt - Ct @ (Y @ yt / d.conj())
            alpha = rho / np.vdot(pt, q)
            r, rt = r - alpha * q, rt - np.conj(alpha) * qt
            old_rho, rho = rho, np.vdot(rt, r)
            beta = rho / old_rho
            if len(cycle) == self.cycle_length:
                kept, cycle = self._improved(kept, cycle), []
        if self.shared and len(cycle) >= SHORTEST_CYCLE:
            kept = self._improved(kept, cycle)
        self.space = kept if kept.basis.size else None
        return iterations
