// Approximations of the Schur complement `C − B K⁻¹ F`, with the diagonal `D` of `K` in its place.
import { FactorizationError } from "@favard/kernels";
import {
  addCsr,
  arithmeticOf,
  type Csr,
  diagonalCsr,
  filterCsr,
  findEntry,
  multiplyCsr,
  scaleCsr,
} from "@favard/kernels/internal-data";
import { invertDiagonal } from "../diagonal";
import { blockOf, type Fields, realDiagonal } from "./fields";

/** The blocks of `[K F; B C]`, and the inverse of the diagonal of `K`. */
export interface Blocks {
  readonly K: Csr;
  readonly F: Csr;
  readonly B: Csr;
  readonly C: Csr;
  readonly inverse: Csr;
}

/** An unknown that is in more constraints than this would make a dense block of them. */
const CROWDED = 200;
/** The rows of `K` that are sampled. */
const SAMPLES = 500;

/** The inverse of the diagonal of `K`. An error names the row of `A`. */
function invertFirstDiagonal(K: Csr, unknowns: Int32Array): Csr {
  try {
    return invertDiagonal("fieldSplit", K);
  } catch (error) {
    if (!(error instanceof FactorizationError)) throw error;
    const row = unknowns[error.row];
    throw new FactorizationError(
      `fieldSplit: the diagonal entry in row ${row} is zero, but the row is in the first field`,
      row,
    );
  }
}

/** The blocks of `A` on its `fields`. */
export function splitBlocks(A: Csr, fields: Fields): Blocks {
  const [K, F, B, C] = fields.flatMap((rows) => fields.map((cols) => blockOf(A, rows, cols)));
  return { K, F, B, C, inverse: invertFirstDiagonal(K, fields[0]) };
}

/** The real diagonal of `C − B D⁻¹ F`, over the unknowns of the first field that `counts` accepts. */
export function schurDiagonal(
  { F, B, C, inverse }: Blocks,
  counts: (j: number) => boolean = () => true,
): Float64Array {
  const arithmetic = arithmeticOf(B.field);
  const diagonal = realDiagonal(C);
  const term = new Float64Array(2);
  for (let i = 0; i < B.rows; i++) {
    for (let k = B.rowPointers[i]; k < B.rowPointers[i + 1]; k++) {
      const j = B.colIndices[k];
      const mirror = counts(j) ? findEntry(F, j, i) : -1;
      if (mirror < 0) continue;
      arithmetic.copy(term, 0, B.data, k);
      arithmetic.multiply(term, 0, inverse.data, j);
      arithmetic.multiply(term, 0, F.data, mirror);
      diagonal[i] -= term[0];
    }
  }
  return diagonal;
}

/** `C − B D⁻¹ F`. An unknown that is in very many constraints adds only to the diagonal. */
export function schurMatrix(blocks: Blocks): Csr {
  const { F, B, C, inverse } = blocks;
  const isCrowded = (j: number): boolean => F.rowPointers[j + 1] - F.rowPointers[j] > CROWDED;
  const product = multiplyCsr(
    B,
    multiplyCsr(
      scaleCsr(inverse, -1),
      filterCsr(F, (j) => !isCrowded(j)),
    ),
  );
  const rest = schurDiagonal({ ...blocks, C: scaleCsr(C, 0) }, isCrowded);
  return addCsr(product, addCsr(C, diagonalCsr(rest, "real")));
}

/**
 * How much of `K` acts on smooth vectors, from 0 to 1: the median of its row sums over its
 * diagonal entries. It is 0 for viscosity, and 1 for a mass matrix or a diagonal one.
 */
export function massShare({ K, inverse }: Blocks): number {
  const arithmetic = arithmeticOf(K.field);
  const length = Math.min(SAMPLES, K.rows);
  const shares = Float64Array.from({ length }, (_, t) => {
    const i = Math.floor((t * K.rows) / length);
    const sum = new Float64Array(2);
    for (let k = K.rowPointers[i]; k < K.rowPointers[i + 1]; k++) arithmetic.add(sum, 0, K.data, k);
    return arithmetic.abs(sum, 0) * arithmetic.abs(inverse.data, i);
  });
  return Math.min(1, shares.sort()[length >> 1]);
}
