"""Reduces a chain of 2,000 masses and springs, and draws the Bode plots of both models.

usage: bode_plot.py [PICTURE]
"""

import sys

import numpy as np
import scipy.sparse as sparse
from matplotlib.figure import Figure

import rbicg

MASSES = 2000


def main() -> int:
    M = sparse.identity(MASSES) / MASSES
    K = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (MASSES, MASSES)) * MASSES
    damping = 0.2 * M + 0.002 * K
    push, sensor = np.zeros(MASSES), np.zeros(MASSES)
    push[MASSES // 5] = sensor[MASSES // 3] = 1
    small = rbicg.reduce_second_order(M, K, push, sensor, damping=damping, error=1e-3)

    frequencies = np.geomspace(0.5, 60, 200)
    solver = rbicg.Solver(tol=1e-6)
    full = np.array([sensor @ solver.solve(K + 1j * w * damping - w**2 * M, push)
                     for w in frequencies])
    reduced = small.transfer_function(1j * frequencies)[:, 0, 0]

    figure = Figure(figsize=(7, 6), layout="constrained")
    gain, phase = figure.subplots(2, sharex=True)
    for response, style, label in ((full, "-", f"{2 * MASSES} states"),
                                   (reduced, "--", f"{len(small.A)} states")):
        gain.loglog(frequencies, abs(response), style, label=label)
        phase.semilogx(frequencies, np.degrees(np.unwrap(np.angle(response))), style)
    gain.loglog(frequencies, abs(full - reduced), ":", label="difference")
    gain.set(ylabel="gain")
    gain.legend()
    phase.set(xlabel="frequency, rad/s", ylabel="phase, degrees")
    picture = sys.argv[1] if len(sys.argv) > 1 else "bode.png"
    figure.savefig(picture)

    error = abs(full - reduced).max() / abs(full).max()
    print(f"{len(small.A)} states leave {error:.1e} of the peak as error; see {picture}.")
    return 0 if error < 1e-3 else 1


if __name__ == "__main__":
    sys.exit(main())
