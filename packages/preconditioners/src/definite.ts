import { ArgumentRangeError, FactorizationError } from "@favard/kernels";
import { arithmeticOf, mirroringOf, type Traits } from "@favard/kernels/internal-data";
import { findDiagonal } from "./diagonal";

/** Mirrored entries may differ by this much, as those printed to a few digits do. */
const ASYMMETRY = 1e-6;
/** The first shift to try; each failure doubles it. */
const FIRST_SHIFT = 2 ** -10;

/** A pivot is taken as positive if it exceeds this share of its diagonal entry. */
export const LEAST_POSITIVE = 2 ** -40;

/** Whether `A` is Hermitian, up to the rounding of a file. */
export function isHermitian({ A, mirroring }: Traits): boolean {
  return mirroring.isHermitian || mirroringOf(A, ASYMMETRY).isHermitian;
}

/** The error of the method `name` on finding, in `row`, that its matrix is not positive definite. */
export function notDefinite(name: string, cause: string, row: number): FactorizationError {
  return new FactorizationError(`${name}: the matrix is not positive definite: ${cause}`, row);
}

/** Throws unless `A` is Hermitian with a positive diagonal, as a positive definite matrix is. */
export function checkMayBeDefinite(name: string, traits: Traits): void {
  const { A } = traits;
  const { width } = arithmeticOf(A.field);
  const row = findDiagonal(A).findIndex((k) => k < 0 || A.data[k * width] <= 0);
  if (row >= 0) throw notDefinite(name, `the diagonal entry in row ${row} is not positive`, row);
  if (isHermitian(traits)) return;
  const expected = A.field === "real" ? "symmetric" : "hermitian";
  throw new ArgumentRangeError("A", `a ${expected} matrix for ${name}`, "one that is not");
}

/**
 * Runs `factor` on ever larger shifts of the diagonal, from 0, until it returns factors and not the
 * row of a pivot that is not positive.
 */
export function withShift<Factors extends object>(
  name: string,
  order: number,
  factor: (shift: number) => Factors | number,
): { factors: Factors; shift: number } {
  for (let shift = 0; ; shift = Math.max(2 * shift, FIRST_SHIFT)) {
    const factors = factor(shift);
    if (typeof factors === "object") return { factors, shift };
    // By now a positive definite matrix would be diagonally dominant, and could not fail.
    if (shift > order) {
      throw notDefinite(name, `no shift makes the pivot in row ${factors} positive`, factors);
    }
  }
}
