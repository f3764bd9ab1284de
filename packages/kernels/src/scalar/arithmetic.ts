import { div, type Field, hypot, im, isSafeSquare, re, type Scalar } from "./scalar";

/**
 * Operations on entries of a `Float64Array`, interleaved if complex, so that an algorithm on plain
 * arrays is written once for both fields. Indices count entries, not doubles.
 */
export interface Arithmetic {
  readonly field: Field;
  /** Doubles in an entry. */
  readonly width: 1 | 2;
  get(a: Float64Array, i: number): Scalar;
  set(a: Float64Array, i: number, value: Scalar): void;
  /** `|a[i]|` */
  abs(a: Float64Array, i: number): number;
  /** `y[i] = a[j]` */
  copy(y: Float64Array, i: number, a: Float64Array, j: number): void;
  /** `y[i] += a[j]` */
  add(y: Float64Array, i: number, a: Float64Array, j: number): void;
  /** `y[i] *= a[j]` */
  multiply(y: Float64Array, i: number, a: Float64Array, j: number): void;
  /** `y[i] = 1 / a[j]` */
  invert(y: Float64Array, i: number, a: Float64Array, j: number): void;
  /** `y[i] += a[j] b[k]` */
  addProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void;
  /** `y[i] −= a[j] b[k]` */
  subtractProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void;
  /** `Σ conj(x[i + t]) y[j + t]` over `count` entries. */
  dot(count: number, x: Float64Array, i: number, y: Float64Array, j: number): Scalar;
  /** `y[j + t] += alpha x[i + t]` over `count` entries. */
  axpy(count: number, alpha: Scalar, x: Float64Array, i: number, y: Float64Array, j: number): void;
  /** `x[i + t] /= alpha` over `count` entries. */
  divide(count: number, alpha: Scalar, x: Float64Array, i: number): void;
  /** The 2-norm of `count` entries, at any scale. */
  norm(count: number, x: Float64Array, i: number): number;
}

function norm(x: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += x[i] * x[i];
  if (isSafeSquare(sum)) return Math.sqrt(sum);
  const scale = sum > 1 ? 2 ** -600 : 2 ** 600;
  sum = 0;
  for (let i = from; i < to; i++) sum += x[i] * scale * (x[i] * scale);
  return Math.sqrt(sum) / scale;
}

// Two classes rather than two object literals: the engine then inlines both at a shared call site.
class RealArithmetic implements Arithmetic {
  readonly field = "real";
  readonly width = 1;

  get(a: Float64Array, i: number): Scalar {
    return a[i];
  }
  set(a: Float64Array, i: number, value: Scalar): void {
    a[i] = re(value);
  }
  abs(a: Float64Array, i: number): number {
    return Math.abs(a[i]);
  }
  copy(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[i] = a[j];
  }
  add(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[i] += a[j];
  }
  multiply(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[i] *= a[j];
  }
  invert(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[i] = 1 / a[j];
  }
  addProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void {
    y[i] += a[j] * b[k];
  }
  subtractProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void {
    y[i] -= a[j] * b[k];
  }
  dot(count: number, x: Float64Array, i: number, y: Float64Array, j: number): Scalar {
    let sum = 0;
    for (let t = 0; t < count; t++) sum += x[i + t] * y[j + t];
    return sum;
  }
  axpy(count: number, alpha: Scalar, x: Float64Array, i: number, y: Float64Array, j: number): void {
    const factor = re(alpha);
    for (let t = 0; t < count; t++) y[j + t] += factor * x[i + t];
  }
  divide(count: number, alpha: Scalar, x: Float64Array, i: number): void {
    const divisor = re(alpha);
    for (let t = 0; t < count; t++) x[i + t] /= divisor;
  }
  norm(count: number, x: Float64Array, i: number): number {
    return norm(x, i, i + count);
  }
}

class ComplexArithmetic implements Arithmetic {
  readonly field = "complex";
  readonly width = 2;

  get(a: Float64Array, i: number): Scalar {
    return { re: a[2 * i], im: a[2 * i + 1] };
  }
  set(a: Float64Array, i: number, value: Scalar): void {
    a[2 * i] = re(value);
    a[2 * i + 1] = im(value);
  }
  abs(a: Float64Array, i: number): number {
    return hypot(a[2 * i], a[2 * i + 1]);
  }
  copy(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[2 * i] = a[2 * j];
    y[2 * i + 1] = a[2 * j + 1];
  }
  add(y: Float64Array, i: number, a: Float64Array, j: number): void {
    y[2 * i] += a[2 * j];
    y[2 * i + 1] += a[2 * j + 1];
  }
  multiply(y: Float64Array, i: number, a: Float64Array, j: number): void {
    const real = y[2 * i] * a[2 * j] - y[2 * i + 1] * a[2 * j + 1];
    y[2 * i + 1] = y[2 * i] * a[2 * j + 1] + y[2 * i + 1] * a[2 * j];
    y[2 * i] = real;
  }
  invert(y: Float64Array, i: number, a: Float64Array, j: number): void {
    const size = this.abs(a, j);
    y[2 * i] = a[2 * j] / size / size;
    y[2 * i + 1] = -a[2 * j + 1] / size / size;
  }
  addProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void {
    const real = a[2 * j] * b[2 * k] - a[2 * j + 1] * b[2 * k + 1];
    y[2 * i + 1] += a[2 * j] * b[2 * k + 1] + a[2 * j + 1] * b[2 * k];
    y[2 * i] += real;
  }
  subtractProduct(
    y: Float64Array,
    i: number,
    a: Float64Array,
    j: number,
    b: Float64Array,
    k: number,
  ): void {
    const real = a[2 * j] * b[2 * k] - a[2 * j + 1] * b[2 * k + 1];
    y[2 * i + 1] -= a[2 * j] * b[2 * k + 1] + a[2 * j + 1] * b[2 * k];
    y[2 * i] -= real;
  }
  dot(count: number, x: Float64Array, i: number, y: Float64Array, j: number): Scalar {
    let real = 0;
    let imaginary = 0;
    for (let p = 2 * i, q = 2 * j; p < 2 * (i + count); p += 2, q += 2) {
      real += x[p] * y[q] + x[p + 1] * y[q + 1];
      imaginary += x[p] * y[q + 1] - x[p + 1] * y[q];
    }
    return { re: real, im: imaginary };
  }
  axpy(count: number, alpha: Scalar, x: Float64Array, i: number, y: Float64Array, j: number): void {
    const a = re(alpha);
    const b = im(alpha);
    for (let p = 2 * i, q = 2 * j; p < 2 * (i + count); p += 2, q += 2) {
      const real = a * x[p] - b * x[p + 1];
      y[q + 1] += a * x[p + 1] + b * x[p];
      y[q] += real;
    }
  }
  divide(count: number, alpha: Scalar, x: Float64Array, i: number): void {
    for (let t = i; t < i + count; t++) this.set(x, t, div(this.get(x, t), alpha));
  }
  norm(count: number, x: Float64Array, i: number): number {
    return norm(x, 2 * i, 2 * (i + count));
  }
}

const REAL = /* @__PURE__ */ new RealArithmetic();
const COMPLEX = /* @__PURE__ */ new ComplexArithmetic();

/** The arithmetic of a field. */
export function arithmeticOf(field: Field): Arithmetic {
  return field === "complex" ? COMPLEX : REAL;
}
