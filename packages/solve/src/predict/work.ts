// The work of a factorisation and of a step, in the unit of `COST`.

import type { Csr } from "@favard/kernels/internal-data";
import { COST } from "./costs";

/** So many entries fit the last cache of most processors. */
const CACHED = 2 ** 20;

/** The size of a factorisation. */
export interface FactorSize {
  readonly nnz: number;
  readonly multiplications: number;
}

/** The work of passing over one stored entry in a solve with a factor. */
export const PASS = COST.substitution;

/** What the work of a step needs to know of a matrix, over all processes. */
export interface Extent {
  readonly order: number;
  readonly entries: number;
  readonly field: Csr["field"];
}

/** The work of one product. */
export function productWork({ order, entries, field }: Extent): number {
  const each = entries < CACHED ? COST.cachedProduct : COST.product;
  return (field === "complex" ? 2 : 1) * (each * entries + 3 * COST.vector * order);
}

/** The work of a step with so many `products`, each followed by a preconditioner of `applying` work, and so many `vectors`. */
export function stepWork(
  extent: Extent,
  { products, vectors }: { products: number; vectors: number },
  applying: number,
): number {
  const updates = (extent.field === "complex" ? 2 : 1) * COST.vector * extent.order * (vectors + 4);
  return COST.step + products * (productWork(extent) + applying) + updates;
}

/** The work of ordering `A` and predicting its factor. */
export function analysisWork(A: { rows: number; colIndices: { length: number } }): number {
  return COST.analysisOfEntry * A.colIndices.length + COST.analysisOfUnknown * A.rows;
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
  const kind = field === "real" && precision === "single" ? precision : field;
  return COST.multiplication[kind] * multiplications + COST.stored[kind] * nnz;
}
