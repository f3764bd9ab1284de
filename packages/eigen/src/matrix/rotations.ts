import { type DenseMatrix, givens, type Rotation, type Scalar } from "@favard/kernels";
import { abs, arithmeticOf, im, mul, re } from "@favard/kernels/internal-data";
import { NEGLIGIBLE } from "../scaling";

/** The rotation that takes `(a, b)` to `(r, 0)`; unitary even if they are subnormal. */
export function rotationOf(a: Scalar, b: Scalar): Rotation {
  const scale = abs(a) + abs(b) < NEGLIGIBLE ? 1 / NEGLIGIBLE : 1;
  const [x, y] = [mul(a, scale), mul(b, scale)];
  return givens(abs(x) < 2 ** -1000 ? 0 : x, y);
}

/** `(x, y) ← (c x + s y, c y − s x)` for `count` pairs of doubles from `p` and `q`, `step` apart. */
export function rotateReal(
  data: Float64Array,
  p: number,
  q: number,
  step: number,
  count: number,
  c: number,
  s: number,
): void {
  for (const end = p + count * step; p < end; p += step, q += step) {
    const x = data[p];
    const y = data[q];
    data[p] = c * x + s * y;
    data[q] = c * y - s * x;
  }
}

function rotatePairs(
  { data, field }: DenseMatrix,
  first: number,
  gap: number,
  step: number,
  count: number,
  c: number,
  sRe: number,
  sIm: number,
): void {
  if (field === "real") {
    rotateReal(data, first, first + gap, step, count, c, sRe);
    return;
  }
  for (let p = 2 * first, q = p + 2 * gap; count > 0; count--, p += 2 * step, q += 2 * step) {
    const xRe = data[p];
    const xIm = data[p + 1];
    const yRe = data[q];
    const yIm = data[q + 1];
    data[p] = c * xRe + sRe * yRe - sIm * yIm;
    data[p + 1] = c * xIm + sRe * yIm + sIm * yRe;
    data[q] = c * yRe - sRe * xRe - sIm * xIm;
    data[q + 1] = c * yIm - sRe * xIm + sIm * xRe;
  }
}

/** `A ← G A` on rows `k` and `k + 1`, in columns `start` to `end − 1`. */
export function rotateRows(
  A: DenseMatrix,
  k: number,
  { c, s }: Rotation,
  start = 0,
  end = A.cols,
): void {
  rotatePairs(A, k + start * A.rows, 1, A.rows, end - start, c, re(s), im(s));
}

/** `A ← A Gᴴ` on columns `k` and `k + 1`, in rows `start` to `end − 1`. */
export function rotateColumns(
  A: DenseMatrix,
  k: number,
  { c, s }: Rotation,
  start = 0,
  end = A.rows,
): void {
  rotatePairs(A, start + k * A.rows, A.rows, 1, end - start, c, re(s), -im(s));
}

/** Replaces columns `i` and `j` of `A`, if there is one, by `c aᵢ + s aⱼ` and `c aⱼ − s aᵢ`. */
export function mixColumns(
  A: DenseMatrix | undefined,
  i: number,
  j: number,
  c: number,
  s: number,
): void {
  if (!A) return;
  const height = A.rows * arithmeticOf(A.field).width;
  rotateReal(A.data, i * height, j * height, 1, height, c, s);
}

/** The similarity `G T Gᴴ` on a diagonal block of order 2 at `k`, and `Q ← Q Gᴴ`. */
export function rotateBlock(
  T: DenseMatrix,
  Q: DenseMatrix | undefined,
  k: number,
  G: Rotation,
): void {
  rotateRows(T, k, G, k);
  rotateColumns(T, k, G, 0, k + 2);
  if (Q) rotateColumns(Q, k, G);
}
