"""One PETSc solve, set-up included but not assembly, after one to warm up."""
import json

from petsc4py import PETSc
from systems import load_system, read_job, timed

job = read_job()
pointers, indices, values, rhs = load_system(job["system"])
world = PETSc.COMM_WORLD
b = PETSc.Vec().createMPI(len(rhs)) if world.size > 1 else PETSc.Vec().createSeq(len(rhs))
start, end = b.getOwnershipRange()
b.setArray(rhs[start:end])
own = slice(pointers[start], pointers[end])
rows = (pointers[start : end + 1] - pointers[start], indices[own], values[own])
A = PETSc.Mat().createAIJ((b.getSizes(), b.getSizes()), csr=rows)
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
world.barrier()
seconds, (x, iterations) = timed(lambda: solve(job["iterations"]))
residual = (b - A * x).norm() / b.norm()
peer = "PETSc " + ".".join(map(str, PETSc.Sys.getVersion()))
PETSc.Sys.Print(json.dumps({"peer": peer, "seconds": seconds, "iterations": iterations, "residual": residual}))
