"""SLEPc on a few modes or singular triplets, with the factorisation or the multigrid set-up counted."""
import json
import sys
import time

import scipy.sparse as sp
import slepc4py

job = json.loads(sys.argv[1])
slepc4py.init(["slepc", *job["setting"].split()])
from petsc4py import PETSc  # noqa: E402
from slepc4py import SLEPc  # noqa: E402


def load(path, block=1):
    whole = sp.csr_matrix(sp.load_npz(path))
    rows = PETSc.Vec().createMPI(whole.shape[0], bsize=block)
    first, end = rows.getOwnershipRange()
    own = whole[first:end]
    sizes = (rows.getSizes(), rows.getSizes() if whole.shape[0] == whole.shape[1] else whole.shape[1])
    A = PETSc.Mat().createAIJ(sizes, bsize=block, csr=(own.indptr, own.indices, own.data))
    A.setOption(PETSc.Mat.Option.SYMMETRIC, whole.shape[0] == whole.shape[1])
    return A


kind, count = job["kind"], job["count"]
A = load(job["A"], 3 if kind == "solid" else 1)
M = load(job["mass"]) if "mass" in job else None
start = time.perf_counter()
if kind == "triplets":
    solver = SLEPc.SVD().create()
    solver.setOperators(A)
else:
    solver = SLEPc.EPS().create()
    # The lowest buckling loads are the inverses of the largest values with the roles exchanged.
    solver.setOperators(*((M, A) if kind == "buckling" else (A, M)))
    solver.setProblemType(SLEPc.EPS.ProblemType.GHEP if M else SLEPc.EPS.ProblemType.HEP)
if kind == "range":
    solver.setInterval(*job["between"])
    solver.setWhichEigenpairs(SLEPc.EPS.Which.ALL)
else:
    solver.setDimensions(count)
solver.setFromOptions()
solver.solve()
seconds = time.perf_counter() - start
found = range(min(count, solver.getConverged()))
values = [solver.getValue(k) if kind == "triplets" else solver.getEigenvalue(k).real for k in found]
if PETSc.COMM_WORLD.rank == 0:
    print(json.dumps({
        "peer": "SLEPc " + ".".join(map(str, SLEPc.Sys.getVersion())),
        "seconds": seconds,
        "values": sorted(1 / value if kind == "buckling" else value for value in values),
    }))
