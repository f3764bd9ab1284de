import { abs, add, conj, div, hypot, mul, phase, type Scalar, sub } from "../scalar/scalar";

/** The plane rotation `[c s; −s̄ c]`, with `c` real and `c² + |s|² = 1`. */
export interface Rotation<S extends Scalar = Scalar> {
  readonly c: number;
  readonly s: S;
}

/**
 * The rotation that takes `(a, b)` to `(r, 0)`, at any scale of `a` and `b`.
 *
 * @example
 * givens(3, 4); // { c: 0.6, s: 0.8, r: 5 }
 */
export function givens(a: number, b: number): Rotation<number> & { readonly r: number };
export function givens(a: Scalar, b: Scalar): Rotation & { readonly r: Scalar };
export function givens(a: Scalar, b: Scalar): Rotation & { readonly r: Scalar } {
  const length = hypot(abs(a), abs(b));
  if (length === 0) return { c: 1, s: 0, r: 0 };
  const sign = phase(a);
  return { c: abs(a) / length, s: mul(sign, div(conj(b), length)), r: mul(sign, length) };
}

/** The pair `(a, b)` after `rotation`. */
export function rotate(rotation: Rotation<number>, a: number, b: number): [number, number];
export function rotate(rotation: Rotation, a: Scalar, b: Scalar): [Scalar, Scalar];
export function rotate({ c, s }: Rotation, a: Scalar, b: Scalar): [Scalar, Scalar] {
  return [add(mul(c, a), mul(s, b)), sub(mul(c, b), mul(conj(s), a))];
}
