// Work is counted, and never timed, so that the same input always gets the same plan. Its unit is
// about a nanosecond on two cores; only the ratios matter.
import type { Csr } from "@favard/kernels/internal-data";

/** The size of a factorisation. */
export interface FactorSize {
  readonly nnz: number;
  readonly multiplications: number;
}

/** The work of passing over one stored entry in a product, or in a solve with a factor. */
export const PASS = 2;

/** The work of ordering `A` and predicting its factor. */
export function analysisWork(A: Csr): number {
  return 35 * A.colIndices.length + 700 * A.rows;
}

/** The size of a factor with so many `triangles`, from the `width` of a separator. */
export function guessFactor(
  order: number,
  nnz: number,
  width: number,
  triangles: number,
): FactorSize {
  const cut = Math.min(width, order);
  return {
    nnz: triangles * Math.min(4 * cut ** 2 + 3 * nnz, order ** 2 / 2),
    multiplications: triangles * Math.min(cut ** 3 + 4 * order * cut, order ** 3 / 6),
  };
}

/** Single precision pays when most of the work is in large fronts. */
export function suitsSingle({ nnz, multiplications }: FactorSize): boolean {
  return multiplications > Math.max(200 * nnz, 2e9);
}

/** The work of the numeric phase, and of the solves that follow it. */
export function factorWork(
  { nnz, multiplications }: FactorSize,
  field: Csr["field"],
  precision: "single" | "double" = "double",
): number {
  const [each, stored] =
    field === "complex" ? [0.3, 30] : precision === "single" ? [0.04, 10] : [0.075, 12];
  return each * multiplications + stored * nnz;
}
