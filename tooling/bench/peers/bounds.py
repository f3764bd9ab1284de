"""OSQP, PETSc's TAO or SciPy's lsq_linear on a problem with lower bounds, to a given error in x.

A solver's own tolerance is tightened until its answer is near enough, and only that last run counts.
"""
import importlib
import json

import numpy as np
import scipy
import scipy.sparse as sp
from systems import load_system, read_job, timed

job = read_job()
pointers, indices, values, b = load_system(job["system"])
lower, exact = np.fromfile(job["lower"]), np.fromfile(job["exact"])
n = len(lower)
A = sp.csr_matrix((values, indices, pointers), shape=(len(b), n))
is_square = len(b) == n


def by_osqp(tolerance):
    import osqp

    H, g = (A, b) if is_square else (A.T @ A, A.T @ b)
    solver = osqp.OSQP()
    solver.setup(sp.triu(H, format="csc"), -g, sp.identity(n, format="csc"), lower, np.full(n, np.inf),
                 eps_abs=0, eps_rel=tolerance, polishing=True, max_iter=10**6, time_limit=job["limit"], verbose=False)
    return f"OSQP {osqp.__version__}", solver.solve(raise_error=False).x


def by_scipy(tolerance):
    fit = scipy.optimize.lsq_linear(A, b, (lower, np.inf), tol=tolerance**2, lsmr_tol="auto")
    return f"SciPy {scipy.__version__}", fit.x


def by_tao(tolerance):
    from petsc4py import PETSc

    PETSc.Options().insertString(job["setting"])
    H, g = (A, b) if is_square else (sp.csr_matrix(A.T @ A).sorted_indices(), A.T @ b)
    x = PETSc.Vec().createMPI(n)
    own = slice(*x.getOwnershipRange())
    rows = H[own]
    hessian = PETSc.Mat().createAIJ((x.getSizes(), x.getSizes()), csr=(rows.indptr, rows.indices, rows.data))
    hessian.setOption(PETSc.Mat.Option.SPD, True)
    load, low, high = (x.duplicate() for _ in range(3))
    load.array[:], low.array[:], high.array[:] = g[own], lower[own], PETSc.INFINITY
    x.array[:] = np.maximum(lower[own], 0)

    def evaluate(_, point, gradient):
        hessian.mult(point, gradient)
        gradient.axpy(-1, load)
        return (gradient.dot(point) - load.dot(point)) / 2

    tao = PETSc.TAO().create()
    tao.setObjectiveGradient(evaluate, x.duplicate())
    tao.setHessian(lambda *_: None, hessian)
    tao.setVariableBounds(low, high)
    tao.setTolerances(gatol=tolerance * np.linalg.norm(g), grtol=0, gttol=0)
    tao.setMaximumIterations(10**5)
    tao.setMaximumFunctionEvaluations(10**7)
    tao.setFromOptions()
    tao.solve(x)
    scatter, whole = PETSc.Scatter.toAll(x)
    scatter.scatter(x, whole)
    name = "PETSc {}.{}".format(*PETSc.Sys.getVersion())
    return name if PETSc.COMM_WORLD.rank == 0 else None, whole.array


solver = {"osqp": by_osqp, "scipy": by_scipy, "tao": by_tao}[job["peer"]]
# The import is not timed.
importlib.import_module({"osqp": "osqp", "scipy": "scipy.optimize", "tao": "petsc4py.PETSc"}[job["peer"]])
for exponent in range(job["loosest"], 13):
    seconds, (peer, answer) = timed(lambda: solver(10.0**-exponent))
    error = float(np.linalg.norm(answer - exact) / np.linalg.norm(exact))
    if error <= job["error"] or (job["peer"] == "osqp" and seconds >= job["limit"]):
        break
if peer:
    print(json.dumps({"peer": peer, "seconds": seconds, "error": error, "exponent": exponent}))
