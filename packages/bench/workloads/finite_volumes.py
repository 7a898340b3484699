"""Sequences on regular grids, which need only SciPy."""

import numpy as np
import scipy.sparse as sp
from scipy.ndimage import gaussian_filter
from scipy.sparse.linalg import cg, splu

from steps import Array, Sparse, Step, Steps


def diffusion_matrix(conductivity: Array) -> Sparse:
    """Two-point fluxes with harmonic means, and closed walls."""
    size = conductivity.size
    index = np.arange(size).reshape(conductivity.shape)
    total = sp.csr_matrix((size, size))
    for axis in range(conductivity.ndim):
        along = np.moveaxis(index, axis, 0)
        i, j = along[:-1].ravel(), along[1:].ravel()
        flux = 2 / (1 / conductivity.flat[i] + 1 / conductivity.flat[j])
        total += sp.csr_matrix(
            (np.r_[flux, flux, -flux, -flux],
             (np.r_[i, j, i, j], np.r_[i, j, j, i])), shape=total.shape)
    return total


def random_field(generator: Array, cells: int, length: Array) -> Array:
    """Gaussian, with unit variance and this correlation length in cells."""
    field = gaussian_filter(generator.standard_normal((cells,) * 3), length)
    return field / field.std()


def reservoir(cells: int = 64, count: int = 10, spread: float = 3.0,
              seed: int = 1) -> Steps:
    """Darcy flow in layered log-normal rock, along a Markov chain."""
    generator, layers, step = np.random.default_rng(seed), (4, 4, 1), 0.05
    field = random_field(generator, cells, layers)
    injector, gauge, outlet = np.zeros((3,) + field.shape)
    injector[2, 2, :] = outlet[-1, -1, :] = 1
    gauge[cells // 2, cells // 3, cells // 2] = 1
    for _ in range(count):
        rock = np.exp(spread * field)
        yield Step(diffusion_matrix(rock) + sp.diags((outlet * rock).ravel()),
                   injector, gauge)
        field = (np.sqrt(1 - step ** 2) * field
                 + step * random_field(generator, cells, layers))


def tomography(cells: int = 40, count: int = 3, ports: int = 16,
               seed: int = 1) -> Steps:
    """Diffuse light in tissue, with many sources and as many detectors."""
    generator = np.random.default_rng(seed)
    absorption = random_field(generator, cells, 4)
    diffusion = diffusion_matrix(np.ones(absorption.shape))
    skin = np.zeros(absorption.shape)
    skin[[0, -1]] = 0.5
    index = np.arange(cells ** 3).reshape(absorption.shape)
    sources, detectors = np.zeros((2, cells ** 3, ports))
    for columns, face in ((sources, index[0]), (detectors, index[-1])):
        places = generator.choice(face.ravel(), ports, replace=False)
        columns[places, np.arange(ports)] = 1
    for _ in range(count):
        loss = skin + 4 / cells ** 2 * np.exp(absorption)
        yield Step(diffusion + sp.diags(loss.ravel()), sources, detectors)
        absorption = absorption + 0.2 * random_field(generator, cells, 4)


def upwind_difference(size: int, order: int) -> Sparse:
    weights = [1.5, -2, 0.5] if order == 2 else [1, -1, 0]
    difference = sp.diags(weights, [0, -1, -2], shape=(size, size)).tolil()
    difference[0, 0] = 1
    difference[1, :2] = [-1, 1]
    return difference.tocsr()


def split_flux(axis: int, speed: Array, density: Array,
               sound_squared: Array) -> tuple[Sparse, Sparse]:
    """The flux Jacobians of the waves that go forward, and backward."""
    slowest_wave = 0.05
    jacobian = speed[:, None, None] * np.eye(4)
    jacobian[:, 0, 1 + axis] = density
    jacobian[:, 1 + axis, 3] = 1 / density
    jacobian[:, 3, 1 + axis] = density * sound_squared
    waves, vectors = np.linalg.eig(jacobian)
    sizes = np.maximum(abs(waves.real), slowest_wave)[:, None, :]
    absolute = ((vectors * sizes) @ np.linalg.inv(vectors)).real
    cells = np.arange(len(speed) + 1)
    forward, backward = (
        sp.bsr_matrix(((jacobian + sign * absolute) / 2, cells[:-1], cells))
        for sign in (1, -1))
    return forward, backward


def euler(cells: int = 96, count: int = 10, mach: float = 0.5,
          order: int = 2) -> Steps:
    """Compressible flow over a bump in a Mach sweep; c reads the pressure."""
    shape = (2 * cells, cells)
    x, y = (np.indices(shape) + 0.5) / cells
    bump = np.exp(-10 * ((x - 1) ** 2 + y ** 2))
    for index in range(count):
        inflow = mach * (1 + 0.01 * index)
        u = (inflow * (1 + 0.4 * bump)).ravel()
        v = (-2 * inflow * (x - 1) * bump).ravel()
        sound_squared = 1 + 0.2 * (inflow ** 2 - u * u - v * v)
        matrix = sp.csr_matrix((4 * x.size, 4 * x.size))
        for axis, speed in enumerate((u, v)):
            behind = upwind_difference(shape[axis], order)
            fluxes = split_flux(axis, speed, sound_squared ** 2.5,
                                sound_squared)
            for difference, flux in zip((behind, -behind[::-1, ::-1]), fluxes):
                factors = [sp.eye(shape[0]), sp.eye(shape[1])]
                factors[axis] = difference
                matrix += sp.kron(sp.kron(*factors), sp.eye(4)) @ flux
        matrix.data[abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
        wall_flow, pressure = np.zeros((2,) + shape + (4,))
        wall_flow[:, 0, 2] = (inflow * (x - 1) * bump)[:, 0]
        pressure[:, 0, 3] = bump[:, 0]
        yield Step(matrix, wall_flow, pressure)


def weld(cells: int = 40, count: int = 80, step: float = 2e-3) -> Steps:
    """Time steps under a moving torch; the conductivity follows the heat."""
    shape = (2 * cells, cells, cells // 2)
    x, y, z = ((index + 0.5).ravel() / cells for index in np.indices(shape))
    heat = np.zeros(x.size)
    probe = np.exp(-200 * ((x - 1) ** 2 + (y - 0.6) ** 2 + z ** 2))
    for index in range(count):
        torch = 2000 * np.exp(-100 * (
            (x - 0.3 - 5 * step * index) ** 2 + (y - 0.5) ** 2 + z ** 2))
        conductivity = (1 + heat ** 2 / (1 + heat)).reshape(shape)
        matrix = (cells ** 2 * diffusion_matrix(conductivity)
                  + sp.identity(x.size) / step)
        rhs = heat / step + torch
        yield Step(matrix, rhs, probe * (1 + heat))
        heat = cg(matrix, rhs, heat, tol=1e-11, atol=0)[0]


def photonics(cells: int = 200, count: int = 60, rate: float = 0.03) -> Steps:
    """Gradient steps on the permittivity of a waveguide's bend."""
    wavenumber, layer, middle = 2 * np.pi / 40, 15, cells // 2

    def absorbing(at: Array) -> Sparse:
        depth = np.maximum(0, np.maximum(layer - at, at - cells + 1 + layer))
        return sp.diags(1 / (1 + 4j * (depth / layer) ** 2))

    difference = sp.diags([-1.0, 1.0], [-1, 0], (cells + 1, cells))
    line = (absorbing(np.arange(cells)) @ difference.T
            @ absorbing(np.arange(cells + 1) - 0.5) @ difference)
    guide = slice(middle - 4, middle + 4)
    region = (slice(middle - cells // 6, middle + cells // 6),) * 2
    permittivity = np.ones((cells, cells))
    permittivity[:middle, guide] = permittivity[guide, middle:] = 6
    permittivity[region] = 3.5
    inlet, outlet = np.zeros((2, cells, cells))
    inlet[layer + 5, guide] = outlet[guide, -layer - 5] = np.hanning(10)[1:-1]
    for _ in range(count):
        matrix = (sp.kronsum(line, line)
                  - wavenumber ** 2 * sp.diags(permittivity.ravel()))
        yield Step(matrix, inlet, outlet)
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.001)
        field = factors.solve(inlet.ravel() + 0j)
        adjoint = factors.solve(outlet.ravel() + 0j, "T")
        slope = (np.conj(outlet.ravel() @ field) * field * adjoint).real
        slope = slope.reshape(cells, cells)[region]
        permittivity[region] = np.clip(
            permittivity[region] + 5 * rate * slope / abs(slope).max(), 1, 6)
