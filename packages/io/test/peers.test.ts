import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pythonWith, suiteNeeding } from "@favard/testing";
import { expect, it } from "vitest";
import { readColumns, readMatrix, readVector, writeMatrix } from "../src/node";
import { randomSparse, scratchFile } from "./samples";

const SCIPY = `
import numpy as np, scipy.io as io, scipy.sparse as sp, tarfile
A = sp.load_npz("A.npz"); D = A.toarray()
assert (io.mmread("A.mtx").toarray() == D).all() and (np.load("A.npy") == D).all()
assert (np.loadtxt("A.csv", delimiter=",", dtype=D.dtype) == D).all()
for layout in "csr csc coo dia".split(): sp.save_npz(f"out-{layout}", A.asformat(layout))
sp.save_npz("out-bsr", A.tobsr((2, 3)), compressed=False)
np.save("out-c", np.ascontiguousarray(D)); np.save("out-big", D.astype(D.dtype.newbyteorder(">")))
np.savez("out-z", D); np.savetxt("out.txt", D); io.mmwrite("out.mtx", A, precision=17)
if D.dtype == float: io.hb_write("out.rua", A.tocsc())
for kind in tarfile.GNU_FORMAT, tarfile.PAX_FORMAT:
    with tarfile.open(f"out-{kind}.tar.gz", "w:gz", format=kind) as archive:
        archive.add("out.mtx", "n" * 90 + "/" + "n" * 90 + ".mtx"); archive.add("A.csv")`;

const python = pythonWith("scipy");
suiteNeeding("SciPy", python !== undefined, "SciPy", () => {
  it.each(["real", "complex"])("reads our %s files, and we read its", async (field) => {
    const [A, cwd] = [randomSparse(6, 6, field, 3), dirname(scratchFile("A"))];
    for (const name of ["A.npz", "A.mtx", "A.npy"]) await writeMatrix(join(cwd, name), A);
    await writeMatrix(join(cwd, "A.csv"), A.toDense());
    execFileSync(python, ["-c", SCIPY], { cwd });
    const written = readdirSync(cwd).filter((name) => name.startsWith("out"));
    expect(written.length).toBeGreaterThan(11);
    for (const name of written)
      expect((await readMatrix(join(cwd, name))).toDense(), name).toEqual(A.toDense());
  });
});

const PETSC = `
from petsc4py import PETSc
viewer = lambda name, mode: PETSc.Viewer().createBinary(name, mode)
A, x = PETSc.Mat().load(viewer("A.petsc", "r")), PETSc.Vec().load(viewer("x.petsc", "r"))
out = viewer("out", "w"); A.view(out); (A * x).view(out); out.destroy()
D = PETSc.Mat().load(viewer("D.petsc", "r")); b = D * x
out = viewer("system", "w"); D.view(out); b.view(out); (2 * b).view(out); out.destroy()
out = viewer("dense", "w"); out.pushFormat(PETSc.Viewer.Format.NATIVE); D.convert("dense").view(out); out.destroy()`;

const ROOT = "/usr/lib/petscdir";
const build = (existsSync(ROOT) ? readdirSync(ROOT) : [])
  .flatMap((version) => readdirSync(join(ROOT, version)).map((name) => join(ROOT, version, name)))
  .find((folder) => folder.endsWith("-real") && existsSync(join(folder, "lib/python3")));
suiteNeeding("Debian's python3-petsc4py-real", build !== undefined, "PETSc", () => {
  it("reads our files, and we read its", async () => {
    const [A, cwd] = [randomSparse(5, 3, "real", 4), dirname(scratchFile("A"))];
    await writeMatrix(join(cwd, "A.petsc"), A);
    await writeMatrix(join(cwd, "x.petsc"), [0, 2, 0]);
    await writeMatrix(join(cwd, "D.petsc"), A.toDense());
    const local = {
      OMPI_MCA_btl: "self",
      OMPI_MCA_pml: "ob1",
      OMPI_MCA_ess_singleton_isolated: "1",
    };
    const env = {
      ...process.env,
      ...local,
      PETSC_DIR: build,
      PYTHONPATH: `${build}/lib/python3/dist-packages`,
    };
    execFileSync("/usr/bin/python3", ["-c", PETSC], { cwd, env });
    expect(await readMatrix(join(cwd, "out"))).toEqual(A);
    expect(await readVector(join(cwd, "out"))).toEqual(A.multiply([0, 2, 0]));
    // The layout without indices, which we once wrote too.
    expect(await readMatrix(join(cwd, "dense"))).toEqual(A);

    const [system, b, warnings] = [join(cwd, "system"), A.multiply([0, 2, 0]), []];
    expect((await readMatrix(system)).toDense()).toEqual(A.toDense());
    expect(await readVector(system, { onWarning: (text) => warnings.push(text) })).toEqual(b);
    expect(warnings).toEqual([expect.stringContaining("the second for a first guess")]);
    expect(await readVector(system, { variable: "x0" })).toEqual(b.map((entry) => 2 * entry));
    expect((await readColumns(system, { variable: "vectors" })).cols).toBe(2);
  });
});
