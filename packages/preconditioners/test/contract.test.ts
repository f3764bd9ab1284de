import { poisson } from "@favard/gallery";
import { ComplexVector, cholesky, SparseMatrix } from "@favard/kernels";
import { runtime } from "@favard/kernels/internal-heap";
import { cg, gmres } from "@favard/krylov";
import { distance, randomArray, trueResidual } from "@favard/testing";
import { describe, expect, it } from "vitest";
import * as P from "../src/index";
import { complex, denseOf, gap, general, hermitian, symmetric } from "./matrices";

const variant = (build, keepsSymmetry = false) => ({ build, needs: "general", keepsSymmetry });
const entries = Object.entries({
  ...P.preconditioners,
  "amg on three levels": variant((A) => P.amg(A, { coarsestSize: 2 }), true),
  "amg with sweeps and blocks": variant(
    (A) => P.amg(A, { coarsestSize: 4, smoother: "gauss-seidel", blockSize: A.rows % 2 ? 1 : 2 }),
    true,
  ),
  "restricted Schwarz": variant((A) =>
    P.additiveSchwarz(A, { restricted: true, subdomainSolver: P.ilu0 }),
  ),
  "adaptive spai": variant((A) => P.spai(A, { tolerance: 0.2 })),
  "adaptive factoredInverse": variant((A) => P.factoredInverse(A, { patternW: {}, blockSize: 6 })),
  "Hessenberg Gauss–Seidel": variant((A) => P.gaussSeidel(A, { bandwidth: 1 })),
  "ic0, transformed": {
    ...variant((A) => P.transformed(A, P.ic0, { scaling: "equilibrate", ordering: "amd" }), true),
    needs: "positive-definite",
  },
  lh: variant(P.lh, true),
});

describe.each(entries)("%s", (name, { build, needs, keepsSymmetry }) => {
  const matrices = needs === "general" ? [general, complex, hermitian] : [symmetric, hermitian];

  it("has the right adjoint, on complex vectors too", () => {
    for (const A of matrices) {
      const M = build(A);
      const x = new ComplexVector(randomArray(60, 1));
      const y = ComplexVector.zeros(30);
      M.applyAdjoint(x, y);
      expect(distance(y, denseOf(M).adjoint().multiply(x))).toBeLessThan(1e-13);
    }
  });

  it("saves steps at any scale of A, and reports its cost", () => {
    for (const A of matrices) {
      const b = randomArray(30, 2);
      const M = build(A);
      const { x, iterations } = gmres(A, b, { preconditioner: M });
      expect(trueResidual(A, x, b)).toBeLessThanOrEqual(1e-8);
      expect(iterations).toBeLessThanOrEqual(gmres(A, b).iterations);
      expect(M.fill).toBe(M.nnz / A.nnz);
      expect(M.setupTime).toBeGreaterThan(0);
      const tiny = A.scale(2 ** -400);
      const scaled = gmres(tiny, b, { preconditioner: build(tiny) });
      expect(Math.abs(scaled.iterations - iterations)).toBeLessThanOrEqual(1);
    }
  });

  if (keepsSymmetry)
    it("is positive definite if A is", () => {
      // Modified ILU is sure of positive pivots only on M-matrices.
      const A = name === "milu" ? poisson([6, 5]) : hermitian;
      const M = build(A);
      const dense = denseOf(M);
      expect(gap(dense, dense.adjoint())).toBeLessThan(1e-13);
      expect(() => cholesky(dense)).not.toThrow();
      expect(cg(A, randomArray(30, 3), { preconditioner: M }).converged).toBe(true);
    });

  it("leaves A alone, and holds no memory in the kernels that cannot be reclaimed", () => {
    const A = symmetric.scale(1);
    runtime().heap.reclaimAll();
    const used = runtime().heap.used;
    const M = build(A);
    runtime().heap.reclaimAll();
    expect(runtime().heap.used).toBe(used);
    expect(A.values).toEqual(symmetric.values);
    if (!name.startsWith("amg")) A.values.fill(NaN);
    expect(gap(denseOf(M), denseOf(build(symmetric)))).toBe(0);
  });

  it("takes orders 0 and 1, and refuses what is not square", () => {
    expect(build(SparseMatrix.identity(0)).multiply([])).toHaveLength(0);
    expect(build(SparseMatrix.fromDense([[4]])).multiply([1])[0]).toBeGreaterThan(0);
    expect(() => build(SparseMatrix.fromDense([[1, 2]]))).toThrow("a square matrix");
  });
});
