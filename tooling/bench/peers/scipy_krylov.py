"""A fixed number of steps of SciPy's Krylov methods, with no preconditioner."""
import inspect

import numpy as np
import scipy
from scipy.sparse import csr_matrix, linalg
from systems import load_system, run_jobs, timed


def run(job):
    pointers, indices, values, b = load_system(job["system"])
    A = csr_matrix((values, indices, pointers))
    method = getattr(linalg, job["method"])
    parameters = inspect.signature(method).parameters
    options = {"rtol" if "rtol" in parameters else "tol": 1e-300, "maxiter": job["iterations"]}
    if "restart" in parameters:
        options.update(restart=30, maxiter=job["iterations"] // 30)
    seconds, (x, info) = timed(lambda: method(A, b, **options))
    residual = np.linalg.norm(b - A @ x) / np.linalg.norm(b)
    # A negative `info` is a breakdown, after an unknown number of steps.
    return {"seconds": seconds, "iterations": job["iterations"] if info >= 0 else 0, "residual": min(1e300, residual)}


print(run_jobs(f"SciPy {scipy.__version__}", run))
