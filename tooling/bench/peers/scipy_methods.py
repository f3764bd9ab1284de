"""The seconds for each product with A of several SciPy methods, or the time of eigsh."""
import inspect
import json

import scipy
from scipy.sparse import csr_matrix, linalg
from systems import load_system, read_job, timed

job = read_job()
pointers, indices, values, b = load_system(job["system"])
A = csr_matrix((values, indices, pointers))
transpose = A.T.tocsr()


def per_product(name, steps):
    count = 0

    def times(matrix):
        def product(x):
            nonlocal count
            count += 1
            return matrix @ x

        return product

    operator = linalg.LinearOperator(A.shape, times(A), times(transpose), dtype=A.dtype)
    method = getattr(linalg, name)
    outer = name in ("gmres", "lgmres", "gcrotmk")
    wanted = {"rtol": 1e-300, "tol": 1e-300, "atol": 0, "btol": 0, "conlim": 0, "restart": 30, "iter_lim": steps}
    wanted["maxiter"] = steps // 30 if outer else steps
    options = {key: value for key, value in wanted.items() if key in inspect.signature(method).parameters}
    seconds, _ = timed(lambda: method(operator, b, **options))
    return seconds / count


result = {"peer": f"SciPy {scipy.__version__}"}
if "count" in job:
    result["seconds"], (found, _) = timed(lambda: linalg.eigsh(A, job["count"], which=job["which"], tol=job["rtol"]))
    result["values"] = sorted(found)
else:
    result["times"] = {name: per_product(name, steps) for name, steps in job["methods"]}
print(json.dumps(result))
