import { ArgumentRangeError, type Field, type VectorInput, type VectorOf } from "@favard/kernels";
import { checkLength, checkObject } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asFiniteVector,
  dataOf,
  fieldOf,
  hypot,
  wrap,
} from "@favard/kernels/internal-data";
import { copyOfReal } from "../checks";

/**
 * A unitary Hessenberg matrix `G₀ G₁ … Gₙ₋₁` in O(n) numbers. `Gₖ` is `[−γₖ σₖ; σₖ γ̄ₖ]` in rows `k`
 * and `k + 1`, and the last factor multiplies the last column by `−γₙ₋₁`.
 */
export interface SchurParameters<F extends Field = Field> {
  /** `n` numbers in the unit disc, the last on the circle. */
  readonly gamma: VectorOf<F>;
  /** The subdiagonal: `n − 1` numbers `√(1 − |γₖ|²)`. */
  readonly sigma: Float64Array;
}

/** Schur parameters as an argument. */
export interface SchurParametersInput<V extends VectorInput = VectorInput> {
  readonly gamma: V;
  /** If left out it is computed from `gamma`, which loses the digits of small entries. */
  readonly sigma?: ArrayLike<number>;
}

/** A departure from unitarity beyond this is a mistake, not rounding. */
export const UNITARITY = 2 ** -26;

/** A checked copy of the argument, with each pair `(γ, σ)` of length 1. */
export function asParameters(parameters: SchurParametersInput): SchurParameters {
  checkObject("parameters", parameters);
  const given = asFiniteVector("gamma", parameters.gamma);
  const [n, field] = [given.length, fieldOf(given)];
  const arithmetic = arithmeticOf(field);
  const data = Float64Array.from(dataOf(given));
  const complement = (size: number): number => Math.sqrt(Math.max(0, (1 - size) * (1 + size)));
  const sigma =
    parameters.sigma === undefined
      ? new Float64Array(Math.max(0, n - 1)).map((_, k) => complement(arithmetic.abs(data, k)))
      : copyOfReal("sigma", parameters.sigma);
  checkLength("sigma", sigma.length, Math.max(0, n - 1), "one less than gamma");
  for (let k = 0; k < n; k++) {
    const isLast = k === n - 1;
    if (!isLast && sigma[k] < 0)
      throw new ArgumentRangeError(`sigma[${k}]`, "a number of at least 0", String(sigma[k]));
    const length = hypot(arithmetic.abs(data, k), isLast ? 0 : sigma[k]);
    if (Math.abs(length - 1) > UNITARITY) {
      const what = isLast ? "|γ|" : "√(|γ|² + σ²)";
      throw new ArgumentRangeError(
        `gamma[${k}]`,
        `${what} = 1, as in a unitary matrix`,
        String(length),
      );
    }
    arithmetic.divide(1, length, data, k);
    if (!isLast) sigma[k] /= length;
  }
  return { gamma: wrap(data, field), sigma };
}

/** Throws unless `size`, the modulus of the argument `name`, is 1 but for rounding. */
export function checkUnimodular(name: string, size: number): void {
  if (Math.abs(size - 1) <= UNITARITY) return;
  throw new ArgumentRangeError(name, "a point of the unit circle", `one of modulus ${size}`);
}
