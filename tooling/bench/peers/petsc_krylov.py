"""One PETSc solve, set-up included but not assembly, after one to warm up."""
import json

from petsc4py import PETSc
from petsc_systems import PEER, load_petsc_system
from systems import read_job, timed

job = read_job()
A, b = load_petsc_system(job["system"])
for name, value in job.get("options", {}).items():
    PETSc.Options().setValue(name, value)


def solve(iterations):
    ksp = PETSc.KSP().create()
    ksp.setOperators(A)
    ksp.setType(job["method"])
    ksp.getPC().setType(job.get("preconditioner", "none"))
    ksp.setTolerances(rtol=job.get("rtol", 0), atol=0, divtol=1e300, max_it=iterations)
    ksp.setFromOptions()
    x = b.duplicate()
    ksp.solve(b, x)
    return x, ksp.getIterationNumber()


solve(2)
PETSc.COMM_WORLD.barrier()
seconds, (x, iterations) = timed(lambda: solve(job["iterations"]))
residual = (b - A * x).norm() / b.norm()
PETSc.Sys.Print(json.dumps({"peer": PEER, "seconds": seconds, "iterations": iterations, "residual": residual}))
