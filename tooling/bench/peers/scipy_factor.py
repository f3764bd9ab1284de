"""SuperLU on each saved system: a whole solve by `splu`, or the set-up of `spilu` at a given fill."""
import json
import math

import scipy
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import spilu, splu
from systems import load_system, read_job, timed

job = read_job()


def best_time(work):
    """The least of three times, unless one run is long enough to be trusted."""
    seconds, result = timed(work)
    return min([seconds] + [timed(work)[0] for _ in range(2 if seconds < 0.2 else 0)]), result


def incomplete(A, fill):
    """The run whose fill is nearest to `fill`, by bisection on the drop tolerance."""
    runs, low, high = [], -7.0, 0.0
    for _ in range(5):
        middle = (low + high) / 2
        try:
            factors = spilu(A, drop_tol=10**middle)
        except RuntimeError:
            high = middle
            continue
        found = (factors.L.nnz + factors.U.nnz - A.shape[0]) / A.nnz
        runs.append((abs(math.log(found / fill)), 10**middle, found))
        if runs[-1][0] < 0.1:
            break
        low, high = (middle, high) if found > fill else (low, middle)
    if not runs:
        return None
    _, tolerance, found = min(runs)
    return {"seconds": best_time(lambda: spilu(A, drop_tol=tolerance))[0], "fill": found}


results = []
for k, prefix in enumerate(job["systems"]):
    pointers, indices, values, b = load_system(prefix)
    A = csr_matrix((values, indices, pointers), shape=(len(b), len(b))).tocsc()
    if "fills" in job:
        results.append(incomplete(A, job["fills"][k]))
    else:
        results.append({"seconds": best_time(lambda: splu(A).solve(b))[0]})
total = sum(result["seconds"] for result in results if result)
print(json.dumps({"peer": "SciPy " + scipy.__version__, "seconds": total, "results": results}))
