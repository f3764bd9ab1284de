// Tests of a structure that the caller claims, on random vectors. None holds for NaN, which the
// solve goes on to report as such.
import { ArgumentRangeError, ArgumentTypeError, type Operator, type Scalar } from "@favard/kernels";
import { checkNumber, checkOperator, type OptionChecks } from "@favard/kernels/internal-checks";
import { abs, mul, sub } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";

/** The option of every method that relies on a structure. */
export interface StructureOptions {
  /**
   * The relative departure from the structure, on a random vector, beyond which the call throws
   * `ArgumentRangeError`. `Infinity` skips that probe and its few products. Default 1e-6.
   */
  readonly structureTolerance?: number;
}

/** Checks for `StructureOptions`. */
export function structureChecks(): OptionChecks<StructureOptions> {
  return {
    structureTolerance: (name, value) =>
      checkNumber(name, value, "a positive number", (t) => t > 0),
  };
}

/** Checks that refuse a preconditioner, for the given reason. */
export function unpreconditionedChecks(reason: string): { preconditioner(name: string): void } {
  return {
    preconditioner(name) {
      throw new ArgumentTypeError(name, `none, since ${reason}`, "one");
    },
  };
}

/** Throws unless the argument `name` is an operator of the size of `A`. */
export function checkCompanion(name: string, value: unknown, A: Operator): void {
  checkOperator(name, value);
  if (value.rows === A.rows && value.cols === A.cols) return;
  throw new ArgumentRangeError(name, `size ${A.rows}×${A.cols}`, `${value.rows}×${value.cols}`);
}

/** Throws unless a shift and the inverse of `A − shift B` come together, or not at all. */
export function checkShiftPair(
  { shift, shiftedInverse }: { readonly shift?: Scalar; readonly shiftedInverse?: Operator },
  B: string,
): void {
  if ((shift === undefined) === (shiftedInverse === undefined)) return;
  const expected = `shift and shiftedInverse, which applies (A − shift ${B})⁻¹, together`;
  throw new ArgumentTypeError("options", expected, "one alone");
}

/** Throws if the departure that `measure` finds shows that the argument `name` is not as `claimed`. */
export function probe(
  name: string,
  claimed: string,
  { structureTolerance = 1e-6 }: StructureOptions,
  measure: () => number,
): void {
  const departure = structureTolerance === Infinity ? 0 : measure();
  if (!(departure > structureTolerance)) return;
  const found = `a relative departure of ${departure.toPrecision(2)} on a random vector`;
  throw new ArgumentRangeError(name, claimed, found);
}

/** Fills `z` with random vector number `index`, from sequences that a caller is unlikely to use. */
export function randomProbe(space: VectorSpace, z: Vec, index = 0): Vec {
  space.randomize(z, 0x51f15eed + index, true);
  return z;
}

/** `‖x − y‖₂ / ‖y‖₂`. It overwrites `x`. */
export function relativeGap(space: VectorSpace, x: Vec, y: Vec): number {
  space.axpy(-1, y, x);
  const gap = space.norm(x);
  return gap === 0 ? 0 : gap / space.norm(y);
}

/** How much `V` changes lengths and angles. It overwrites the four `spares`. */
export function unitarityDefect(
  space: VectorSpace,
  V: Apply,
  [u, v, Vu, Vv]: readonly Vec[],
): number {
  V(randomProbe(space, u), Vu);
  V(randomProbe(space, v, 1), Vv);
  // A length shows an error in all the singular values; an angle, one in a few of them.
  const length = space.norm(u);
  const turn = abs(sub(space.dot(Vu, Vv), space.dot(u, v)));
  return Math.max(Math.abs(space.norm(Vu) - length), turn) / length;
}

/**
 * `uᴴ (A − sign Aᴴ) v` for random `u` and `v`, with no adjoint. Over `size`, it is about the relative
 * Frobenius norm of that matrix. It overwrites the four `spares`, of which `u` and `v` are the first.
 */
export function asymmetry(
  space: VectorSpace,
  A: Apply,
  sign: 1 | -1,
  [u, v, Au, Av]: readonly Vec[],
): { gap: Scalar; size: number } {
  A(randomProbe(space, u), Au);
  A(randomProbe(space, v, 1), Av);
  const gap = sub(space.dot(u, Av), mul(sign, space.dot(Au, v)));
  return { gap, size: space.norm(Au) + space.norm(Av) };
}

/** How far `inverse` is from undoing `A`. It overwrites the three `spares`. */
export function inverseDefect(
  space: VectorSpace,
  A: Apply,
  inverse: Apply,
  [z, x, Ax]: readonly Vec[],
): number {
  inverse(randomProbe(space, z), x);
  if (!Number.isFinite(space.norm(x))) return Infinity;
  A(x, Ax);
  // A solve is off by ε times the condition number. Squared, the gap lets a moderate one pass.
  return relativeGap(space, Ax, z) ** 2;
}
