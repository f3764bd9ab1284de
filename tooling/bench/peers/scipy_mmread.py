"""Times SciPy's Matrix Market reader on one thread, on its first read or its second."""
import json
import time

import scipy
import scipy.io
from systems import read_job

if hasattr(scipy.io, "_fast_matrix_market"):
    scipy.io._fast_matrix_market.PARALLELISM = 1
job = read_job()
path = job["path"]
if job["warm"]:
    scipy.io.mmread(path)
start = time.perf_counter()
triplets = scipy.io.mmread(path)
seconds = time.perf_counter() - start
values = triplets.tocsr().data
checksum = int(values.view("u4").sum(dtype="u8"))
print(json.dumps({"peer": f"SciPy {scipy.__version__}", "seconds": seconds, "checksum": checksum}))
