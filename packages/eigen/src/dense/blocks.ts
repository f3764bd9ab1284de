// The diagonal blocks of a Schur form. One of order 2, in a real form, is [a b; c a] with b c < 0.
import { type Complex, ComplexVector, type DenseMatrix, type Scalar } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  div,
  hypot,
  im,
  mul,
  re,
  sub,
} from "@favard/kernels/internal-data";
import { rotateBlock, rotationOf } from "../matrix/rotations";
import { scaleToUnit } from "../scaling";

/** The order of the block that starts at row `k`. */
export function blockOrder(T: DenseMatrix, k: number): 1 | 2 {
  return T.field === "real" && k + 1 < T.rows && T.data[k + 1 + k * T.rows] !== 0 ? 2 : 1;
}

/** The square root of `z` with a real part of at least zero. */
export function principalRoot(z: Scalar): Complex {
  const large = Math.sqrt(abs(z) / 2 + Math.abs(re(z)) / 2);
  const small = large === 0 ? 0 : Math.abs(im(z)) / (2 * large);
  const sign = im(z) < 0 ? -1 : 1;
  return re(z) >= 0 ? { re: large, im: sign * small } : { re: small, im: sign * large };
}

/** The eigenvalue of `[a b; c d]` that is nearer to `d`. */
export function wilkinsonShift(a: Scalar, b: Scalar, c: Scalar, d: Scalar): Scalar {
  const half = div(sub(a, d), 2);
  const scale = abs(half) + Math.sqrt(abs(b)) * Math.sqrt(abs(c));
  if (scale === 0) return d;
  const p = div(half, scale);
  const bc = mul(div(b, scale), div(c, scale));
  const root = principalRoot(add(mul(p, p), bc));
  const far = re(p) * root.re + im(p) * root.im < 0 ? sub(p, root) : add(p, root);
  return sub(d, mul(scale, div(bc, far)));
}

/** Makes the real block of order 2 at `k` triangular, or standard if its eigenvalues are complex. */
export function standardizeBlock(T: DenseMatrix, Q: DenseMatrix | undefined, k: number): void {
  const { data, rows: n } = T;
  const [first, second] = [k + k * n, k + (k + 1) * n];
  while (data[first + 1] !== 0) {
    const entries = Float64Array.of(
      (data[first] - data[second + 1]) / 2,
      data[second],
      data[first + 1],
    );
    const scale = scaleToUnit(entries);
    const [p, b, c] = entries;
    if (p === 0 && Math.sign(b) * Math.sign(c) < 0) return;
    const d = data[second + 1];
    if (p * p + b * c >= 0) {
      const far = p + (p < 0 ? -1 : 1) * Math.sqrt(p * p + b * c);
      // A block that is lower triangular to working accuracy is turned over.
      rotateBlock(
        T,
        Q,
        k,
        far === 0 && Math.abs(c) < Math.abs(b) ? { c: 1, s: 0 } : rotationOf(far, c),
      );
      data[first] = d + far * scale;
      data[second + 1] = far === 0 ? d : d - ((b * c) / far) * scale;
      data[first + 1] = 0;
    } else {
      // Equal diagonal entries end the loop at its next turn, one way or the other.
      const length = hypot(b + c, 2 * p);
      const cosine = Math.sqrt((1 + Math.abs(b + c) / length) / 2);
      rotateBlock(T, Q, k, { c: cosine, s: (b + c < 0 ? p : -p) / (length * cosine) });
      data[first] = data[second + 1] = d + p * scale;
    }
  }
}

/** The eigenvalues along a Schur form; of a conjugate pair, that above the real axis is first. */
export function schurValues(T: DenseMatrix): ComplexVector {
  const { data, rows: n } = T;
  const values = ComplexVector.zeros(n);
  for (let k = 0; k < n; k++) values.set(k, arithmeticOf(T.field).get(data, k + k * n));
  for (let k = 0; k < n; k++) {
    if (blockOrder(T, k) === 1) continue;
    const [b, c] = [Math.abs(data[k + (k + 1) * n]), Math.abs(data[k + 1 + k * n])];
    values.data[2 * k + 1] = b === c ? b : Math.sqrt(b) * Math.sqrt(c);
    values.data[2 * k + 3] = -values.data[2 * k + 1];
  }
  return values;
}

/** The triangular Schur form that a real or complex one stands for, in new matrices. */
export function triangularForm(
  basis: DenseMatrix,
  form: DenseMatrix,
): { Q: DenseMatrix<"complex">; T: DenseMatrix<"complex"> } {
  const [Q, T] = [basis.toComplex(), form.toComplex()];
  const values = schurValues(form);
  for (let k = 0; k < T.rows; k++) {
    if (blockOrder(form, k) === 1) continue;
    rotateBlock(T, Q, k, rotationOf({ re: 0, im: values.get(k).im }, form.get(k + 1, k)));
    T.set(k, k, values.get(k));
    T.set(k + 1, k + 1, values.get(k + 1));
    T.set(k + 1, k, 0);
  }
  return { Q, T };
}
