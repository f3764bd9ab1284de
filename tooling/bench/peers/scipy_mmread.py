"""Times SciPy's Matrix Market reader on one thread, after one read to warm up."""
import json
import time

import scipy
import scipy.io
from systems import read_job

if hasattr(scipy.io, "_fast_matrix_market"):
    scipy.io._fast_matrix_market.PARALLELISM = 1
path = read_job()["path"]
scipy.io.mmread(path)
start = time.perf_counter()
triplets = scipy.io.mmread(path)
seconds = time.perf_counter() - start
values = triplets.tocsr().data
checksum = int(values.view("u4").sum(dtype="u8"))
print(json.dumps({"peer": f"SciPy {scipy.__version__}", "seconds": seconds, "checksum": checksum}))
