import { ArgumentRangeError, type Operator, type VectorInput } from "@favard/kernels";
import {
  checkArray,
  checkChoice,
  checkLength,
  checkNumber,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { lengthOf, solveSmall } from "../../basis/small-matrices";
import { updateInKrylovSpace } from "./krylov-update";
import { inner, Rotations } from "./rotations";

/** The options of `rankOneForResidualCurve`. */
export interface ResidualCurveOptions {
  /** Whose residuals are prescribed, and by whose recurrence. Default `"gmres"`. */
  readonly method?: "gmres" | "simplerGmres" | "fom";
  /** Each step has two solutions, picked by 1 or −1. Default: 1 throughout. */
  readonly signs?: ArrayLike<number>;
}

/** Throws unless `value` lists positive shares of a first residual, which fall if `isMonotone`. */
export function checkResiduals(name: string, value: unknown, isMonotone = true): void {
  checkArray(name, value);
  if (value.length === 0) throw new ArgumentRangeError(name, "at least one residual", "none");
  for (let i = 0; i < value.length; i++) {
    const most = isMonotone ? Number(value[i - 1] ?? 1) : Number.MAX_VALUE;
    const expected = isMonotone ? `a number above 0, up to ${most}` : "a positive number";
    checkNumber(`${name}[${i}]`, value[i], expected, (f) => f > 0 && f <= most);
  }
}

/** Throws unless `value` lists the numbers 1 and −1. */
export function checkSigns(name: string, value: unknown): void {
  checkArray(name, value);
  for (let i = 0; i < value.length; i++)
    checkNumber(`${name}[${i}]`, value[i], "1 or -1", (sign) => Math.abs(sign) === 1);
}

/** `Vᵀg` for the columns `H` of `A`, the residuals `f` and their signs. */
type Construction = (H: number[][], f: readonly number[], signs: readonly number[]) => number[];

/** From the rotations, given the cotangent that each must have. */
function byRotations(cotangent: (rotations: Rotations, residual: number) => number): Construction {
  return (H, f, signs) => {
    const rotations = new Rotations();
    return H.map((column, j) => {
      const weight = rotations.weightFor(column, signs[j] * cotangent(rotations, f[j]));
      rotations.append([column[0] - weight, ...column.slice(1)], weight);
      return weight;
    });
  };
}

/** From the orthonormal basis `w` of `Â K(A, b)`, whose products with `b` are the drops of `f`. */
const byImages: Construction = (H, f, signs) => {
  const unit = [1, ...H.map(() => 0)];
  const [sources, conditions]: [number[][], number[]] = [[unit], []];
  let r = unit;
  for (const [j, next] of f.entries()) {
    const W = sources.slice(1);
    let w = unit.map((_, i) => H.reduce((sum, h, l) => sum + (h[i] ?? 0) * sources[j][l], 0));
    for (const earlier of [...W, ...W]) {
      const part = inner(earlier, w);
      w = w.map((entry, i) => entry - part * earlier[i]);
    }
    // The update moves w along r, which is what is left of b.
    const square = inner(r, r);
    const along = inner(r, w) / square;
    const across = w.map((entry, i) => entry - along * r[i]);
    const lean = signs[j] * lengthOf(across) * Math.sqrt(Math.max(1 / next ** 2 - 1 / square, 0));
    conditions.push(along - lean);
    const image = across.map((entry, i) => entry + lean * r[i]);
    const normalized = image.map((entry) => entry / lengthOf(image));
    const drop = inner(normalized, r);
    r = r.map((entry, i) => entry - drop * normalized[i]);
    sources.push(normalized);
  }
  const transposed = H.map((_, i) => H.map((_, j) => sources[j][i]));
  return (solveSmall(transposed, conditions) ?? conditions.map(() => NaN)) as number[];
};

const CONSTRUCTIONS: Record<string, () => Construction> = {
  gmres: () => byRotations((rotations, f) => rotations.cotangentForResidual(f)),
  simplerGmres: () => byImages,
  fom: () => byRotations(({ direction }, f) => Math.abs(direction[0]) / f),
};

/**
 * The shortest `y` for which a method, run from zero on `(A − b yᵀ) x = b`, has the given first
 * residual norms. Any falling curve is possible, and for FOM any at all. The data must be real.
 *
 * @param residuals - The norms after steps 1, 2, …, as shares of `‖b‖₂`.
 * @throws ArgumentRangeError if the Krylov space of `A` and `b` ends too soon.
 * @example
 * const y = rankOneForResidualCurve(A, b, [0.5, 0.25, 0.125]);
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), §2.2
 */
export function rankOneForResidualCurve(
  A: Operator<"real">,
  b: VectorInput,
  residuals: ArrayLike<number>,
  options: ResidualCurveOptions = {},
): Float64Array {
  checkOptions(options, {
    method: (name, value) => checkChoice(name, value, Object.keys(CONSTRUCTIONS)),
    signs: checkSigns,
  });
  checkResiduals("residuals", residuals, options.method !== "fom");
  const f = Array.from(residuals);
  const { method = "gmres", signs = f.map(() => 1) } = options;
  checkLength("signs", signs.length, f.length, "the residuals");
  return updateInKrylovSpace(A, b, "residuals", f.length, f.length + 1, (H) =>
    CONSTRUCTIONS[method]()(H, f, Array.from(signs)),
  );
}
