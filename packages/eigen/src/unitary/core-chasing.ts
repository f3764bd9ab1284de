// The QR iteration on Q R, where Q is a descending sequence of cores and R is upper triangular:
// Aurentz, Mach, Vandebril and Watkins, Fast and backward stable computation of roots of
// polynomials (2015).
import { ComplexVector, type Scalar } from "@favard/kernels";
import { abs, add, conj, mul, neg, phase, sub } from "@favard/kernels/internal-data";
import { wilkinsonShift } from "../dense/blocks";
import { EXCEPTIONAL_PERIOD, exceptionalDirection } from "../dense/qr-iteration";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { EPSILON } from "../scaling";
import { cosine, fuse, setCore, sine, turnOver } from "./cores";

/** The upper triangular factor, in O(n) numbers. */
export interface TriangularFactor {
  readonly order: number;
  /** `R(k, k)` */
  diagonal(k: number): Scalar;
  /** `R(k, k + 1)` */
  superdiagonal(k: number): Scalar;
  /** Refactors `R G` as `G R`, for the core `bulge` in rows `k` and `k + 1`. */
  passThrough(k: number, bulge: Float64Array): void;
}

/** Wilkinson's shift, as if the core above the last had deflated: then a unitary corner stays so. */
function shiftOf(Q: Float64Array, R: TriangularFactor, hi: number): Scalar {
  const above = abs(cosine(Q, hi - 2)) < EPSILON ? 1 : conj(phase(cosine(Q, hi - 2)));
  const [c, s] = [cosine(Q, hi - 1), sine(Q, hi - 1)];
  const [first, corner] = [R.diagonal(hi - 1), R.superdiagonal(hi - 1)];
  const last = mul(cosine(Q, hi), R.diagonal(hi));
  return wilkinsonShift(
    mul(above, mul(c, first)),
    mul(above, sub(mul(c, corner), mul(conj(s), last))),
    mul(s, first),
    add(mul(s, corner), mul(conj(c), last)),
  );
}

/** The eigenvalues of `Q R`. Both are overwritten, so that `Q` becomes diagonal. */
export function chaseCores(Q: Float64Array, R: TriangularFactor): ComplexVector {
  const bulge = new Float64Array(4);
  const diagonalOf = (k: number): Scalar =>
    mul(mul(conj(cosine(Q, k - 1)), cosine(Q, k)), R.diagonal(k));
  for (let hi = R.order - 1, sweeps = 0; hi > 0; ) {
    let lo = hi;
    while (lo > 0 && Math.abs(Q[4 * lo - 2]) + Math.abs(Q[4 * lo - 1]) > EPSILON) lo--;
    if (lo > 0) setCore(Q, lo - 1, cosine(Q, lo - 1), 0);
    if (lo === hi) {
      hi--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS)
      throw new ConvergenceError("The core-chasing QR iteration", MAX_SWEEPS);
    const shift =
      sweeps % EXCEPTIONAL_PERIOD === 0
        ? mul(abs(R.diagonal(hi)), exceptionalDirection(sweeps))
        : shiftOf(Q, R, hi);
    setCore(bulge, 0, sub(diagonalOf(lo), shift), mul(sine(Q, lo), R.diagonal(lo)));
    // A deflated core on either side is diagonal, and only turns the sine of one that passes it.
    const entering = neg(mul(sine(bulge, 0), conj(cosine(Q, lo - 1))));
    fuse(Q, lo, conj(cosine(bulge, 0)), entering, cosine(Q, lo), sine(Q, lo));
    for (let k = lo; k < hi - 1; k++) {
      R.passThrough(k, bulge);
      turnOver(Q, k, k + 1, bulge);
    }
    R.passThrough(hi - 1, bulge);
    fuse(
      Q,
      hi - 1,
      cosine(Q, hi - 1),
      sine(Q, hi - 1),
      cosine(bulge, 0),
      mul(sine(bulge, 0), cosine(Q, hi)),
    );
  }
  return ComplexVector.from(Array.from({ length: R.order }, (_, k) => diagonalOf(k)));
}
