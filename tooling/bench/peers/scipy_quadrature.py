"""One Gauss rule from scipy.special, after a small one that warms it up."""
import json

import scipy
from scipy import special
from systems import read_job, timed

job = read_job()
rule = getattr(special, job["routine"])
rule(100, *job["parameters"])
seconds, (nodes, _) = timed(lambda: rule(job["n"], *job["parameters"]))
print(json.dumps({"peer": f"SciPy {scipy.__version__}", "seconds": seconds, "nodes": nodes.tolist()}))
