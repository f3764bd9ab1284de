"""What the Python peers share: their job, the saved system, and timing."""
import json
import sys
import time

import numpy as np


def read_job():
    return json.loads(sys.argv[1])


def load_system(prefix):
    """The CSR arrays and the right-hand side, real or complex."""
    pointers = np.fromfile(prefix + ".pointers", np.int32)
    indices = np.fromfile(prefix + ".indices", np.int32)
    values, b = np.fromfile(prefix + ".values"), np.fromfile(prefix + ".b")
    if len(values) > len(indices):
        values, b = values.view(complex), b.view(complex)
    return pointers, indices, values, b


def timed(work):
    """The seconds that `work` takes, and what it returns."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def run_jobs(peer, run):
    """The report on the job, or on each of its `jobs`."""
    job = read_job()
    if "jobs" in job:
        return json.dumps({"peer": peer, "results": [run(each) for each in job["jobs"]]})
    return json.dumps({"peer": peer, **run(job)})
