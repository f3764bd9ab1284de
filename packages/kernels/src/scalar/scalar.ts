// Arithmetic on numbers that may be complex. Real operands give a plain `number`, so code written
// once for both fields does real arithmetic, and allocates nothing, on real problems.

/** A complex number. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A real or a complex number. */
export type Scalar = number | Complex;

/** Whether data is real or complex. */
export type Field = "real" | "complex";

/** The numbers of a field. */
export type ScalarOf<F extends Field> = { real: number; complex: Complex }[F];

/** The real part of `a`. */
export function re(a: Scalar): number {
  return typeof a === "number" ? a : a.re;
}

/** The imaginary part of `a`. */
export function im(a: Scalar): number {
  return typeof a === "number" ? 0 : a.im;
}

/** `a + b`. */
export function add(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof b === "number") return a + b;
  return { re: re(a) + re(b), im: im(a) + im(b) };
}

/** `a − b`. */
export function sub(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return { re: re(a) - re(b), im: im(a) - im(b) };
}

/** `a b`. */
export function mul(a: Scalar, b: Scalar): Scalar {
  if (typeof a === "number") return typeof b === "number" ? a * b : { re: a * b.re, im: a * b.im };
  if (typeof b === "number") return { re: a.re * b, im: a.im * b };
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** `a / b`, without squaring `b`, which could overflow. */
export function div(a: Scalar, b: Scalar): Scalar {
  if (typeof b === "number") return typeof a === "number" ? a / b : { re: a.re / b, im: a.im / b };
  const size = abs(b);
  return div(mul(a, { re: b.re / size, im: -b.im / size }), size);
}

/** `−a`. */
export function neg(a: Scalar): Scalar {
  return typeof a === "number" ? -a : { re: -a.re, im: -a.im };
}

/** The complex conjugate of `a`. */
export function conj(a: Scalar): Scalar {
  return typeof a === "number" ? a : { re: a.re, im: -a.im };
}

/** The modulus of `a`. */
export function abs(a: Scalar): number {
  return typeof a === "number" ? Math.abs(a) : hypot(a.re, a.im);
}

/** `a / |a|`, or 1 if `a` is zero. */
export function phase(a: Scalar): Scalar {
  const size = abs(a);
  return size === 0 ? 1 : div(a, size);
}

/** Whether a sum of squares is clear of overflow, and of underflow in the terms that matter. */
export function isSafeSquare(sum: number): boolean {
  return sum > 1e-280 && sum < 1e280;
}

/** `√(a² + b²)` at any scale; several times quicker than `Math.hypot`, and the same everywhere. */
export function hypot(a: number, b: number): number {
  const sum = a * a + b * b;
  if (isSafeSquare(sum)) return Math.sqrt(sum);
  const scale = sum > 1 ? 2 ** -600 : 2 ** 600;
  return Math.sqrt(a * scale * (a * scale) + b * scale * (b * scale)) / scale;
}

/** The field in which data of the given fields can be combined. */
export function commonField(...fields: (Field | undefined)[]): Field {
  return fields.includes("complex") ? "complex" : "real";
}
