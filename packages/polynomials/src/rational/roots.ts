import { generalizedEigenvalues } from "@favard/eigen";
import type { DenseMatrix, Scalar } from "@favard/kernels";
import { abs, add, div, mul, sub } from "@favard/kernels/internal-data";

const MOST_SWEEPS = 60;

/** The finite eigenvalues of a pencil that has at most `count`, the smallest first. */
export function finiteEigenvalues(A: DenseMatrix, B: DenseMatrix, count: number): Scalar[] {
  const finite = generalizedEigenvalues(A, B)
    .values.toArray()
    .filter((z) => Number.isFinite(abs(z)));
  return finite.sort((a, b) => abs(a) - abs(b)).slice(0, count);
}

/**
 * Improves all the zeros of a polynomial `p` together, by Aberth's iteration. An eigenvalue errs by a
 * rounding of the largest, which leaves no digit in zeros that cluster toward a singularity.
 *
 * @param newton - `p / p′` at a point, or zero where `p` is at rounding level.
 */
export function polishRoots(guesses: readonly Scalar[], newton: (z: Scalar) => Scalar): Scalar[] {
  const roots = [...guesses];
  let open = roots.map((_, k) => k);
  for (let sweep = 0; sweep < MOST_SWEEPS && open.length > 0; sweep++) {
    open = open.filter((k) => {
      const step = newton(roots[k]);
      const repulsion = roots.reduce<Scalar>(
        (sum, z, j) => (j === k ? sum : add(sum, div(1, sub(roots[k], z)))),
        0,
      );
      const change = div(step, sub(1, mul(step, repulsion)));
      if (!Number.isFinite(abs(change))) return false;
      roots[k] = sub(roots[k], change);
      return abs(change) > 2 ** -40 * abs(roots[k]);
    });
  }
  return roots;
}
