// What kind of matrix a Hermitian mass is.
import { sparseLdl } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import {
  addCsr,
  arithmeticOf,
  type Csr,
  diagonalCsr,
  diagonalOf,
  filterCsr,
  sparseOf,
} from "@favard/kernels/internal-data";
import { cg, hermitianEigs } from "@favard/krylov";
import { scaled } from "../inspect/units";
import { randomVector } from "./columns";

/** `"partial"` is definite but for some rows of zeros. `"singular"` is any other semidefinite matrix. */
export type MassKind = "definite" | "partial" | "singular" | "indefinite";

/** An eigenvalue of the scaled mass below this is a zero. */
const ZERO = 2 ** -40;
/** Scaled by its diagonal, the mass of a mesh needs fewer steps of `cg` than this. */
const STEPS = 120;
/** The steps of Lanczos that look for a negative eigenvalue. */
const GLANCE = 8;

function hasNegativePivot(M: Csr, shift: number): boolean {
  const F = sparseLdl(
    sparseOf(addCsr(M, diagonalCsr(new Float64Array(M.rows).fill(shift), "real"))),
  );
  const negative = Number(F.inertia?.negative);
  partsOf(F)?.discard(true);
  return negative > 0;
}

/** The kind of `M`, which is factored only if nothing cheaper tells. */
export function kindOfMass(M: Csr): MassKind {
  const { sizes, positive, zero } = diagonalOf(M);
  if (positive + zero < M.rows) return "indefinite";
  const { abs } = arithmeticOf(M.field);
  const links = filterCsr(M, (i, j, k) => i !== j && abs(M.data, k) > 0);
  const sound = zero > 0 ? "partial" : "definite";
  if (links.colIndices.length === 0) return sound;
  if (links.colIndices.some((j) => sizes[j] === 0)) return "indefinite";
  const scales = sizes.map((size) => 1 / Math.sqrt(size || 1));
  const unit = addCsr(
    scaled(links, { rowScales: scales, colScales: scales }),
    diagonalCsr(new Float64Array(M.rows).fill(1), "real"),
  );
  // While it meets no negative curvature, cg cannot reduce the part of a random vector along an
  // eigenvector whose value is not positive.
  const options = { rtol: 1e-10, maxIterations: STEPS };
  const matrix = sparseOf(unit);
  if (cg(matrix, randomVector(M.rows, 1), options).converged && M.rows > STEPS) return sound;
  // No Ritz value lies below the least eigenvalue.
  const ritz = hermitianEigs(matrix, { count: 1, which: "smallest-real", maxIterations: GLANCE });
  if (ritz.values[0] < -ZERO) return "indefinite";
  if (hasNegativePivot(unit, ZERO)) return "indefinite";
  return hasNegativePivot(unit, -ZERO) ? "singular" : sound;
}
