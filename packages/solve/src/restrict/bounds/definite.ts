// Whether ½ xᵀA x is convex, without which a point that meets the optimality conditions need not be the minimum.
import { analyzeFactorization } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import { type Csr, randomAt, Traits } from "@favard/kernels/internal-data";
import { cg } from "@favard/krylov";
import { jacobi } from "@favard/preconditioners";

/** A factorisation of up to this many multiplications an entry is quicker than an iteration. */
const CHEAP = 5000;

/** By Gershgorin's theorem, such a matrix has no negative eigenvalue beyond rounding. */
function isDominant({ rowPointers, data }: Csr, diagonal: Float64Array): boolean {
  return diagonal.every((size, i) => {
    let sum = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) sum += Math.abs(data[k]);
    return sum <= 2 * size * (1 + 8 * Number.EPSILON);
  });
}

/** What keeps the real square matrix `A` from being positive semidefinite, if anything does. */
export function flawOf(A: Csr): "asymmetric" | "indefinite" | undefined {
  const traits = new Traits(A);
  if (!traits.mirroring.isHermitian) return "asymmetric";
  if (!traits.mayBeDefinite) return "indefinite";
  if (isDominant(A, traits.diagonal.sizes)) return undefined;
  const { matrix, diagonal } = traits;
  const analysis = analyzeFactorization(matrix);
  if (analysis.multiplications > CHEAP * matrix.nnz && diagonal.zero === 0) {
    // Conjugate gradients cannot remove the part along a negative eigenvalue without meeting negative curvature.
    const b = diagonal.sizes.map((size, i) => Math.sqrt(size) * randomAt(1, i));
    if (cg(matrix, b, { preconditioner: jacobi(matrix), rtol: 1e-6 }).converged) return undefined;
  }
  const F = analysis.factor();
  const negative = F.inertia?.negative;
  partsOf(F)?.discard(true);
  return negative === 0 ? undefined : "indefinite";
}
