"""A fixed number of steps of one of SciPy's Krylov methods, with no preconditioner."""
import inspect
import json

import numpy as np
import scipy
from scipy.sparse import csr_matrix, linalg
from systems import load_system, read_job, timed

job = read_job()
pointers, indices, values, b = load_system(job["system"])
A = csr_matrix((values, indices, pointers))
method = getattr(linalg, job["method"])
parameters = inspect.signature(method).parameters
options = {"rtol" if "rtol" in parameters else "tol": 1e-300, "maxiter": job["iterations"]}
if "restart" in parameters:
    options.update(restart=30, maxiter=job["iterations"] // 30)
seconds, (x, _) = timed(lambda: method(A, b, **options))
residual = np.linalg.norm(b - A @ x) / np.linalg.norm(b)
print(json.dumps({"peer": f"SciPy {scipy.__version__}", "seconds": seconds, "residual": residual}))
