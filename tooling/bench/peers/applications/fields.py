"""Sixteen systems from other fields: fields.py FOLDER [SEED [SCALE]]."""
import sys

import numpy as np
import scipy.sparse as sp
import skfem as fem
from scipy.spatial import cKDTree
from skfem.models.poisson import laplace, mass, unit_load

sys.dont_write_bytecode = True
from generate import KINDS, free, grid_edges, kind, laplacian, main, tetrahedra, triangles  # noqa: E402

KINDS.clear()


def shuffled(rng, A, b):
    order = rng.permutation(b.size)
    return sp.csr_array(A)[order][:, order], b[order]


def upwind(m, flux_along):
    """Finite volumes on a cube; `flux_along(points)` is the flow along each axis."""
    points, (i, j) = np.indices((m, m, m)).reshape(3, -1) / m, grid_edges(m, m, m)
    axis = np.argmax(points[:, j] - points[:, i], axis=0)
    flux = flux_along((points[:, i] + points[:, j]) / 2)[axis, np.arange(i.size)]
    source, target = np.where(flux > 0, i, j), np.where(flux > 0, j, i)
    inflow = sp.coo_array((np.abs(flux), (target, source)), (m ** 3,) * 2).tocsr()
    return sp.diags_array(inflow.sum(axis=1) + 0.5 / m) - inflow


@kind(300_000)
def radiation(rng, n):
    """Transport along one bent direction: triangular once permuted."""
    m = round(n ** (1 / 3))
    return shuffled(rng, upwind(m, lambda x: np.array([1 + 0 * x[0], np.sin(4 * x[0]), 0.5 + x[1]])), rng.random(m ** 3))


@kind(200_000)
def tracer(rng, n):
    """Transport past an eddy: triangular but for where the flow turns back."""
    m = round(n ** (1 / 3))

    def flow(x):
        eddy = 30 * np.exp(-25 * ((x - 0.5) ** 2).sum(axis=0))
        return np.array([1 - eddy * (x[1] - 0.5), eddy * (x[0] - 0.5), 0.2 * np.cos(5 * x[0])])
    return shuffled(rng, upwind(m, flow), rng.random(m ** 3))


@kind(20_000)
def kriging(rng, n):
    """A tapered covariance with a nugget: definite, with hundreds of entries a row."""
    points = rng.random((n, 3))
    radius = (300 / n / 4.19) ** (1 / 3)
    i, j = cKDTree(points).query_pairs(radius, output_type="ndarray").T
    r = np.linalg.norm(points[i] - points[j], axis=1) / radius
    W = sp.coo_array(((1 - r) ** 4 * (4 * r + 1), (i, j)), (n, n))
    return W + W.T + 3 * sp.eye_array(n), rng.normal(size=n)


@kind(50_000)
def frame(rng, n):
    """A tower of slender beams, with six unknowns a joint, fixed at the ground."""
    m = max(2, round((n / 18) ** (1 / 3)))
    shape = (m, m, 3 * m)
    points, (i, j) = np.indices(shape).reshape(3, -1).T + 0.0, grid_edges(*shape)
    ground = points[:, 2] == 0
    points += rng.uniform(-0.1, 0.1, points.shape)
    d = points[j] - points[i]
    length = np.linalg.norm(d, axis=1)
    d /= length[:, None]
    side = np.cross(d, [0.3, 0.5, 0.8])
    side /= np.linalg.norm(side, axis=1)[:, None]
    up, zero, L = np.cross(d, side), 0 * d, length[:, None]
    strains = [(np.c_[-d, zero, d, zero], 1 / length), (np.c_[zero, -d, zero, d], 1e-4 / length)]
    for across, about in ((side, up), (up, -side)):
        strains.append((np.c_[zero, -about, zero, about], 1e-4 / length))
        strains.append((np.c_[-across / L, -about / 2, across / L, -about / 2], 12e-4 / length))
    columns = np.c_[6 * i[:, None] + np.arange(6), 6 * j[:, None] + np.arange(6)]
    rows, size = np.repeat(np.arange(i.size), 12), 6 * len(points)
    B = sp.vstack([sp.coo_array(((e * np.sqrt(k)[:, None]).ravel(), (rows, columns.ravel())), (i.size, size)) for e, k in strains]).tocsr()
    return free(sp.csr_array(B.T @ B), np.tile([0.1, 0, -1, 0, 0, 0], len(points)), np.flatnonzero(np.repeat(ground, 6)))


@kind(90_000)
def bundle(rng, n):
    """A damped step of bundle adjustment: least squares in many points and a few cameras."""
    points, cameras = n // 3, max(8, round(n ** 0.5 / 3))
    point = np.repeat(np.arange(points), 4)
    camera = (rng.integers(cameras, size=points)[point] + np.tile([0, 1, 3, 7], points)) % cameras
    starts = np.arange(point.size + 1)
    J = sp.hstack([sp.bsr_array((rng.normal(size=(point.size, 2, 3)) * [1, 1, 0.1], point, starts)),
                   sp.bsr_array((rng.normal(size=(point.size, 2, 9)) * 10 ** np.linspace(-1, 2, 9), camera, starts))])
    A = sp.vstack([J, 0.01 * sp.eye_array(J.shape[1])])
    return A, np.r_[rng.normal(size=J.shape[0]), np.zeros(J.shape[1])]


@kind(140_000)
def powerflow(rng, n):
    """The Jacobian of a sparse planar power grid, with an angle and a voltage at each bus."""
    mesh = triangles(rng, n / 2)
    (i, j), buses = mesh.facets, mesh.nvertices
    tree = sp.csgraph.minimum_spanning_tree(sp.coo_array((rng.random(i.size) + 1, (i, j)), (buses, buses))).tocoo()
    extra = rng.random(i.size) < 0.12
    i, j = np.r_[tree.row, i[extra]], np.r_[tree.col, j[extra]]
    susceptance = rng.lognormal(3, 1, i.size)
    B, G = laplacian(buses, i, j, susceptance), laplacian(buses, i, j, susceptance * rng.uniform(0.1, 0.5, i.size))
    held = sp.diags_array(50.0 * (rng.random(buses) < 0.02) + 1e-3)
    return sp.bmat([[B + held, G], [-G, B + held]]), rng.normal(size=2 * buses)


@kind(60_000)
def flowsheet(rng, n):
    """Units of a chemical plant in series, with recycled streams, and the equations in no order."""
    units, size = n // 30, 30
    own = sp.block_diag([sp.random_array((size, size), density=0.1, rng=rng) + 2 * sp.eye_array(size) for _ in range(units)])
    unit = np.repeat(np.arange(1, units), 8)
    source = np.where(rng.random(unit.size) < 0.01, np.minimum(unit + rng.integers(1, 40, unit.size), units - 1), unit - 1)
    ports = [size * each + rng.integers(size, size=unit.size) for each in (unit, source)]
    A = sp.csr_array(own + sp.coo_array((rng.normal(size=unit.size), ports), own.shape))
    A = (sp.diags_array(10 ** rng.uniform(-3, 3, A.shape[0])) @ A)[rng.permutation(A.shape[0])]
    return A, A @ rng.normal(size=A.shape[0])


@kind(200_000)
def reservoir(rng, n):
    """A Newton step of two-phase flow in layered rock, with a pressure and a saturation in each cell."""
    m = round((2 * n) ** (1 / 3))
    shape = (m, m, max(2, m // 4))
    cells, (i, j) = np.prod(shape), grid_edges(*shape)
    rock = (10 ** rng.uniform(-1.5, 1.5, shape[2]) * rng.lognormal(0, 0.5, shape)).ravel()
    T = 2 / (1 / rock[i] + 1 / rock[j]) * np.where(j - i == 1, 10, 1)
    P = laplacian(cells, i, j, T)
    carried = sp.coo_array((0.3 * T * (j - i > 1), (j, i)), (cells, cells)).tocsr()
    S = sp.diags_array(carried.sum(axis=1) + 1) - carried
    A = sp.kron(P + 1e-3 * sp.eye_array(cells), [[1, 0], [0.4, 0]]) + sp.kron(S, [[0, 0.05], [0, 1]])
    return A, rng.normal(size=2 * cells) * (rng.random(2 * cells) < 0.01)


@kind(200_000)
def quantum(rng, n):
    """A Crank–Nicolson step of a wave packet in a box: complex symmetric."""
    m = round(n ** (1 / 3))
    x = np.indices((m, m, m)).reshape(3, -1) / m - 0.5
    i, j = grid_edges(m, m, m)
    H = laplacian(m ** 3, i, j, np.ones(i.size)) + sp.diags_array(4 * (x ** 2).sum(axis=0))
    return sp.eye_array(m ** 3) + 1j * H, np.exp(-40 * (x ** 2).sum(axis=0) + 20j * x[0])


@kind(30_000)
def room(rng, n):
    """Sound in a closed room, at a few wavelengths across: real and indefinite."""
    basis = fem.Basis(tetrahedra(rng, n), fem.ElementTetP1())
    b = np.zeros(basis.N)
    b[rng.integers(basis.N)] = 1
    return laplace.assemble(basis) - (0.5 * n ** (1 / 3)) ** 2 * mass.assemble(basis), b


@kind(200_000)
def control(rng, n):
    """The optimality conditions of a linear regulator over a long horizon: banded and indefinite."""
    states, inputs = 12, 4
    steps = n // (2 * states + inputs)
    dynamics = np.c_[np.eye(states) + 0.05 * rng.normal(size=(states, states)), rng.normal(size=(states, inputs))]
    C = sp.kron(sp.eye_array(steps, k=-1), dynamics) - sp.kron(sp.eye_array(steps), sp.eye_array(states, states + inputs))
    A = sp.bmat([[sp.diags_array(rng.uniform(0.1, 10, C.shape[1])), C.T], [C, None]])
    return A, rng.normal(size=A.shape[0])


@kind(15_000)
def tomography(rng, n):
    """Travel times along straight rays through a smoothed picture: least squares with long rows."""
    m = round(n ** 0.5)
    rays, t = 2 * m * m, np.linspace(0, 1, m // 2)
    start, end = rng.random((2, 2, rays, 1))
    cell = (m * (start + t * (end - start))).astype(int)
    R = sp.coo_array((np.ones(cell[0].size), (np.repeat(np.arange(rays), t.size), (m * cell[0] + cell[1]).ravel())), (rays, m * m))
    i, j = grid_edges(m, m)
    A = sp.vstack([R, laplacian(m * m, i, j, np.ones(i.size))])
    return A, np.r_[R @ np.sin(np.arange(m * m) / m) + rng.normal(size=rays), np.zeros(m * m)]


@kind(150_000)
def labels(rng, n):
    """Spreading a few labels over the nearest neighbours of points in six dimensions."""
    points = rng.normal(size=(n, 6))
    distances, near = cKDTree(points).query(points, 8, eps=1)
    L = laplacian(n, np.repeat(np.arange(n), 7), near[:, 1:].ravel(), np.exp(-(distances[:, 1:] / distances[:, 7:]).ravel() ** 2))
    known = 1.0 * (rng.random(n) < 0.01)
    return L + sp.diags_array(known), known * np.sign(points[:, 0])


@kind(250_000)
def options(rng, n):
    """An implicit step of the price of an option on two correlated assets: nine points, not symmetric."""
    m = round(n ** 0.5)
    s, unit = sp.diags_array(np.arange(1.0, m + 1)), sp.eye_array(m)
    slope = s @ sp.diags_array([-0.5, 0.5], offsets=[-1, 1], shape=(m, m))
    along = 0.04 * s @ s @ sp.diags_array([1.0, -2, 1], offsets=[-1, 0, 1], shape=(m, m)) + 0.05 * slope
    A = sp.eye_array(m * m) - 0.01 * (sp.kron(along, unit) + sp.kron(unit, along) + 0.04 * sp.kron(slope, slope))
    return A, np.maximum(m - np.add.outer(np.arange(m), np.arange(m)), 0.0).ravel()


@kind(100_000)
def climate(rng, n):
    """The precision of a Gaussian field in space and time, given scattered observations."""
    times = 10
    basis = fem.Basis(triangles(rng, n / times), fem.ElementTriP1())
    area = unit_load.assemble(basis)
    K = laplace.assemble(basis) + sp.diags_array(0.02 * basis.N * area)
    space = K @ sp.diags_array(1 / (basis.N * area)) @ K
    Q = sp.kron(sp.diags_array([-0.8, 1.64, -0.8], offsets=[-1, 0, 1], shape=(times, times)), (space + space.T) / 2)
    seen = 10.0 * (rng.random(Q.shape[0]) < 0.05)
    return Q + sp.diags_array(seen), seen * rng.normal(size=seen.size)


@kind(100_000)
def electrode(rng, n):
    """The potential in a body of quadratic tetrahedra, between two of its faces."""
    basis = fem.Basis(tetrahedra(rng, n / 8), fem.ElementTetP2())
    return free(laplace.assemble(basis), unit_load.assemble(basis), basis.get_dofs(lambda x: (x[0] == 0) | (x[0] == 1)))


if __name__ == "__main__":
    main(*sys.argv[1:])
