"""SciPy on a few modes or singular triplets, with the factorisation or the multigrid set-up counted."""
import json
import sys
import time

import numpy as np
import scipy
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg, splu, svds


def inverse(B):
    """SuperLU's symmetric mode fills in far less than the default that eigsh would use."""
    factors = splu(B.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return LinearOperator(B.shape, factors.solve, dtype=float)


job = json.loads(sys.argv[1])
kind, count = job["kind"], job["count"]
A = sp.csr_matrix(sp.load_npz(job["A"]))
M = sp.csr_matrix(sp.load_npz(job["mass"])) if "mass" in job else None
start = time.perf_counter()
if kind in ("near", "range"):
    # SciPy cannot count, so for a range it is told how many values there are.
    sigma = job["sigma"] if kind == "near" else sum(job["between"]) / 2
    values = eigsh(A, count, M, sigma=sigma, OPinv=inverse(A - sigma * M), tol=1e-10)[0]
elif kind == "buckling":
    values = 1 / eigsh(M, count, A, Minv=inverse(A), tol=1e-10)[0]
elif kind == "triplets":
    values = svds(A, count, tol=1e-5)[1]
else:
    import pyamg
    cycle = pyamg.smoothed_aggregation_solver(A.tobsr((3, 3))).aspreconditioner()
    guess = np.random.default_rng(1).normal(size=(A.shape[0], count))
    values = lobpcg(A, guess, M=cycle, largest=False, tol=job["tolerance"], maxiter=200)[0]
print(json.dumps({"peer": f"SciPy {scipy.__version__}", "seconds": time.perf_counter() - start, "values": sorted(values)}))
