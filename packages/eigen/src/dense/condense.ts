// The way into the reductions of `assembly/dense/condense.ts`. A matrix must have a norm near 1.

import { DenseMatrix, type Field, type Scalar } from "@favard/kernels";
import { abs, im, mul, phase, re } from "@favard/kernels/internal-data";
import { type Arena, Padded } from "@favard/kernels/internal-heap";
import { Pass, Reduction } from "../generated/dense";
import { denseKernels } from "../matrix/heap-matrix";
import { Reflectors } from "../matrix/reflectors";
import { NEGLIGIBLE } from "../scaling";

/** The vectors in the record of a pass. */
const PASS_VECTORS = 8;

function run(
  arena: Arena,
  form: "hessenberg" | "tridiagonal" | "bidiagonal",
  A: Padded,
  [rows, cols]: readonly number[],
  left: Reflectors,
  right = left,
): void {
  const work = new Padded(arena, A.rows, PASS_VECTORS, A.field);
  const [p, q, v, sum, leftFactors, rightFactors, weights, dots] = Array.from(
    { length: PASS_VECTORS },
    (_, j) => work.at(0, j),
  );
  const pass = arena.record(Pass, { p, q, v, sum, leftFactors, rightFactors, weights, dots });
  const matrix = { a: A.address, stride: A.stride, rows, cols };
  const record = arena.record(Reduction, {
    ...matrix,
    left: left.record,
    right: right.record,
    pass,
  });
  denseKernels()[form]({ isComplex: A.width === 2, record });
}

/** Overwrites the first `n` rows and columns of `A`, which zeros follow, with `Qᴴ A Q`, and returns `Q`. */
export function condenseSquare(
  arena: Arena,
  form: "hessenberg" | "tridiagonal",
  A: Padded,
  n: number,
): Reflectors {
  const Q = new Reflectors(arena, n, Math.max(0, n - 1), 1, A.field);
  run(arena, form, A, [n, n], Q);
  return Q;
}

/** Leaves on two diagonals of `A`, which is not wide, the bidiagonal matrix `leftᴴ A right`. */
export function condenseTall(arena: Arena, A: Padded): [left: Reflectors, right: Reflectors] {
  const { rows, cols, field } = A;
  const left = new Reflectors(arena, rows, cols, 0, field);
  const right = new Reflectors(arena, cols, Math.max(0, cols - 1), 1, field);
  run(arena, "bidiagonal", A, [rows, cols], left, right);
  return [left, right];
}

/** The phase that follows `last` in a basis, if that is to make the `entry` between them positive. */
export function nextPhase(last: Scalar, entry: Scalar): Scalar {
  return abs(entry) < NEGLIGIBLE ? 1 : phase(mul(last, entry));
}

/**
 * The vectors `Q diag(phases) Z` that the vectors `Z` of a real condensed form
 * stand for. They may take the place of `Z`.
 */
export function transformBack<F extends Field>(
  Q: Reflectors,
  phases: readonly Scalar[],
  Z: DenseMatrix<"real">,
  field: F,
): DenseMatrix<F> {
  const { arena, rows } = Q;
  const n = phases.length;
  const X = new Padded(arena, rows, n, field);
  const [cosines, sines] = [Float64Array.from(phases, re), Float64Array.from(phases, im)];
  const { f64 } = arena.heap;
  const { width } = X;
  const { data } = Z;
  for (let j = 0; j < n; j++) {
    for (let i = 0, from = j * Z.rows, to = X.at(0, j) / 8; i < n; i++, from++, to += width) {
      f64[to] = cosines[i] * data[from];
      if (width === 2) f64[to + 1] = sines[i] * data[from];
    }
  }
  Q.multiply(X, n);
  const fits = field === "real" && rows === n;
  return X.copyTo(fits ? (Z as DenseMatrix as DenseMatrix<F>) : DenseMatrix.zeros(rows, n, field));
}
