"""The seconds for each product with A of several PETSc methods, with no preconditioner."""
import json

from petsc4py import PETSc
from petsc_systems import PEER, load_petsc_system
from systems import read_job, timed

job = read_job()
A, b = load_petsc_system(job["system"])
PETSc.Log.begin()


def products():
    return sum(PETSc.Log.Event(name).getPerfInfo()["count"] for name in ("MatMult", "MatMultTranspose"))


def per_product(method, steps):
    ksp = PETSc.KSP().create()
    ksp.setOperators(A)
    ksp.setType(method)
    ksp.getPC().setType("none")
    ksp.setTolerances(rtol=0, atol=0, divtol=1e300, max_it=steps)
    ksp.setFromOptions()
    x = b.duplicate()
    before = products()
    seconds, _ = timed(lambda: ksp.solve(b, x))
    count = products() - before
    ksp.destroy()
    return seconds / count


for name, value in job["options"].items():
    PETSc.Options().setValue(name, value)
times = {method: min(per_product(method, steps) for _ in range(2)) for method, steps in job["methods"]}
print(json.dumps({"peer": PEER, "times": times}))
