"""Times one native solver on one system: peers.py FOLDER NAME PEER SECONDS.

Prints JSON: the seconds from a CSR matrix in memory to x, set-up included, and the recomputed relative
residual. A run that takes more than SECONDS is ended. PETSc may be started on several processes.
"""
import json
import pathlib
import re
import resource
import signal
import sys
import time

import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg as spla

RTOL, BYTES = 1e-8, 12 << 30
# What a peer leaves for `measure`: a time that all its processes agree on, or a way to count its factor.
SHARED = {}
# What multigrid is told of a solid: the places of its nodes.
HINTS = {}


def superlu():
    return lambda A, b, kind: spla.spsolve(A.tocsc(), b)


def suitesparse():
    """What backslash calls in MATLAB and Julia: CHOLMOD, UMFPACK or SPQR."""
    from sksparse import cholmod, spqr, umfpack

    def factor(A, kind):
        if kind == "definite":
            return cholmod.cho_factor(sp.csc_array((A.data, A.indices, A.indptr)), order="default")
        return umfpack.umf_factor(A.tocsc())

    def count(A, kind):
        F = factor(A, kind)
        return int(F.colcount.sum()) if kind == "definite" else int(F.L.nnz + F.U.nnz - A.shape[0])

    def solve(A, b, kind):
        if kind == "rectangular":
            return spqr.spqr_solve(A.tocsc(), b)
        SHARED["entries"] = lambda: count(A, kind)
        return factor(A, kind).solve(b) if kind == "definite" else umfpack.umf_solve(A.tocsc(), b)
    return solve


def pardiso():
    import pypardiso
    pypardiso.spsolve(sp.eye_array(4, format="csr"), np.ones(4))

    def solve(A, b, kind):
        solver = pypardiso.PyPardisoSolver(mtype={"definite": 2, "indefinite": -2, "general": 11}[kind])
        if kind != "general":
            upper, diagonal = sp.triu(A, format="coo"), np.arange(A.shape[0], dtype=np.int32)
            A = sp.csr_array((np.r_[upper.data, 0.0 * diagonal], (np.r_[upper.row, diagonal], np.r_[upper.col, diagonal])))
        return solver.solve(A, b)
    return solve


def scipy_scaled():
    """A scaled iteration for the kinds that this PETSc, which is real, does not take."""
    def solve(A, b, kind):
        if kind == "complex":
            return spla.bicgstab(A, b, rtol=RTOL, M=sp.diags_array(1 / A.diagonal()))[0]
        scales = sp.diags_array(1 / spla.norm(A, axis=0))
        return scales @ spla.lsmr(A @ scales, b, atol=RTOL / 100, btol=RTOL / 100)[0]
    return solve


def petsc(preconditioner):
    def load():
        from petsc4py import PETSc

        world = PETSc.COMM_WORLD

        def solve(A, b, kind):
            # Each process starts with its own rows, and ends with its own part of x.
            nodes = HINTS.get("nodes") if preconditioner in ("gamg", "hypre") else None
            size = 1 if nodes is None else nodes.shape[1]
            rhs = PETSc.Vec().createMPI(b.size, bsize=size)
            first, end = rhs.getOwnershipRange()
            rows = A[first:end]
            rhs.setArray(b[first:end])
            world.barrier()
            start = time.perf_counter()
            ksp = PETSc.KSP().create()
            matrix = PETSc.Mat().createAIJ((rhs.getSizes(),) * 2, bsize=size, csr=(rows.indptr, rows.indices, rows.data))
            if nodes is not None:
                places = rhs.duplicate()
                places.setArray(nodes.ravel()[first:end])
                matrix.setNearNullSpace(PETSc.NullSpace().createRigidBody(places))
            ksp.setOperators(matrix)
            ksp.setType("cg" if kind == "definite" else "bcgs")
            PETSc.Options().setValue("sub_pc_type", "icc" if kind == "definite" else "ilu")
            ksp.getPC().setType("bjacobi" if preconditioner == "ilu" else preconditioner)
            ksp.setFromOptions()
            ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
            ksp.setTolerances(rtol=RTOL, max_it=20_000)
            x = rhs.duplicate()
            ksp.solve(rhs, x)
            clocks = PETSc.Vec().createMPI((1, None))
            clocks.set(time.perf_counter() - start)
            SHARED["seconds"] = clocks.max()[1]
            gather, whole = PETSc.Scatter.toAll(x)
            gather.scatter(x, whole)
            return whole.getArray().copy()
        return solve
    return load


ITERATIVE = ("definite", "general")
PEERS = {
    "superlu": (superlu, (*ITERATIVE, "indefinite", "complex")),
    "suitesparse": (suitesparse, (*ITERATIVE, "indefinite", "complex", "rectangular")),
    "scipy-scaled": (scipy_scaled, ("complex", "rectangular")),
    "pardiso": (pardiso, (*ITERATIVE, "indefinite")),
    **{f"petsc-{name}": (petsc(name), ITERATIVE) for name in ("jacobi", "ilu", "gamg", "hypre")},
}


def read(folder, name):
    """The system, and its kind: peers are told it, at no cost."""
    A, b = sp.load_npz(folder / f"{name}.npz"), np.load(folder / f"{name}.b.npy")
    if (folder / f"{name}.nodes.npy").exists():
        HINTS["nodes"] = np.load(folder / f"{name}.nodes.npy")
    if A.shape[0] != A.shape[1]:
        return A, b, "rectangular"
    if A.dtype.kind == "c":
        return A, b, "complex"
    if abs(A - A.T).max() > 1e-13 * abs(A).max():
        return A, b, "general"
    return A, b, "definite" if A.diagonal().min() > 0 else "indefinite"


def memory(field):
    return 1024 * int(re.search(field + r":\s*(\d+)", pathlib.Path("/proc/self/status").read_text())[1])


def measure(folder, name, peer, seconds):
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    A, b, kind = read(pathlib.Path(folder), name)
    if kind not in PEERS[peer][1]:
        return {}
    solve, times = PEERS[peer][0](), []
    pathlib.Path("/proc/self/clear_refs").write_text("5")
    before = memory("VmRSS")
    while len(times) < 3 and sum(times) < 2:
        signal.setitimer(signal.ITIMER_REAL, float(seconds))
        start = time.perf_counter()
        x = solve(A, b, kind)
        times.append(SHARED.pop("seconds", time.perf_counter() - start))
        signal.setitimer(signal.ITIMER_REAL, 0)
        if len(times) == 1:
            grown = memory("VmHWM") - before
    r = b - A @ x
    error = np.linalg.norm(A.T @ r) / np.linalg.norm(A.T @ b) if kind == "rectangular" else np.linalg.norm(r) / np.linalg.norm(b)
    entries = SHARED["entries"]() if "entries" in SHARED else None
    return {"seconds": min(times), "first": times[0], "residual": float(np.nan_to_num(error, nan=1e300)), "bytes": grown, "entries": entries}


if __name__ == "__main__":
    sys.stdout.write(json.dumps(measure(*sys.argv[1:])) + "\n")
