import type { ComplexVector, Operator, Scalar, VectorInput } from "@favard/kernels";
import { im, re } from "@favard/kernels/internal-data";
import { lejaOrder } from "../../basis/processes/leja";
import { asShifts, checkConjugates } from "../../driver/scalars";
import { updateInKrylovSpace } from "./krylov-update";
import { inner } from "./rotations";

/**
 * The `z` for which `H − e₁zᵀ` has the eigenvalues `values`, in which each conjugate follows its
 * partner: `zᵀ = eₘᵀ p(H) / Π h[i+1, i]`. A division after each factor keeps it in range.
 */
export function placeEigenvalues(H: readonly number[][], values: readonly Scalar[]): number[] {
  const m = values.length;
  const divisor = (k: number): number => (k < m - 1 ? H[m - 2 - k][m - 1 - k] : 1);
  const timesShifted = (row: number[], shift: number): number[] =>
    row.map((entry, j) => inner(H[j].slice(0, m), row) - shift * entry);
  let z = values.map((_, i) => Number(i === m - 1));
  for (let k = 0; k < m; k++) {
    const [value, first, before] = [values[k], divisor(k), z];
    z = timesShifted(z, re(value)).map((entry) => entry / first);
    if (im(value) === 0) continue;
    const [square, second] = [im(value) * (im(value) / first), divisor(++k)];
    z = timesShifted(z, re(value)).map((entry, j) => (entry + square * before[j]) / second);
  }
  return z;
}

/**
 * The `y` that gives `A − b yᵀ` the Ritz values `values`, after as many Arnoldi steps from `b`. With
 * one value for each row of `A`, they are its eigenvalues. The data must be real, and the values
 * closed under conjugation. Placing many values at once is ill-conditioned.
 *
 * @throws ArgumentRangeError if the Krylov space of `A` and `b` ends too soon.
 * @example
 * const y = rankOneForSpectrum(A, b, [3, { re: 1, im: 2 }, { re: 1, im: -2 }]);
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), §4.1
 */
export function rankOneForSpectrum(
  A: Operator<"real">,
  b: VectorInput,
  values: ArrayLike<Scalar> | ComplexVector,
): Float64Array {
  const wanted = asShifts("values", values);
  checkConjugates("values", wanted, "real");
  return updateInKrylovSpace(A, b, "values", wanted.length, wanted.length, (H) =>
    placeEigenvalues(H, lejaOrder(wanted, true)),
  );
}
