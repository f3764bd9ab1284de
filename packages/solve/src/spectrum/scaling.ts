// The sizes in an eigenproblem, and the powers of two that take its units out.
import { arithmeticOf, type Csr, diagonalOf } from "@favard/kernels/internal-data";

/** The two matrices of `A x = λ M x`. */
export interface Entries {
  readonly A: Csr;
  readonly M: Csr;
}

/** The least, the median and the largest ratio of a row of `A` to its row of `M`. The least also counts the diagonals. */
export interface Sizes {
  readonly grain: number;
  readonly typical: number;
  readonly top: number;
}

/** The power of two nearest `x`. */
export function powerNear(x: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(x))));
}

/** The largest entry in each row, with the columns times `scales`. */
function rowSizes(
  { rows, rowPointers, colIndices, data, field }: Csr,
  scales?: Float64Array,
): Float64Array {
  const shift = arithmeticOf(field).width - 1;
  const sizes = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let largest = 0;
    for (let k = rowPointers[i] << shift, end = rowPointers[i + 1] << shift; k < end; k++) {
      const size = Math.abs(data[k]) * (scales ? scales[colIndices[k >> shift]] : 1);
      if (size > largest) largest = size;
    }
    sizes[i] = largest;
  }
  return sizes;
}

/** The `Sizes` of a problem, with its unknowns times `scales`. */
export function sizesOf({ A, M }: Entries, scales?: Float64Array): Sizes {
  const heavy = rowSizes(M, scales);
  const ratios = rowSizes(A, scales)
    .map((size, i) => (scales?.[i] === 0 ? 0 : size / heavy[i]))
    .filter((ratio) => ratio > 0 && ratio < Infinity)
    .sort();
  const [grain = 1, typical = 1, top = 1] = [0, (ratios.length - 1) >> 1, -1].map((k) =>
    ratios.at(k),
  );
  // Beside a tiny mass, a row's other entries far exceed the eigenvalues that it carries.
  const [own, weights] = [diagonalOf(A).sizes, diagonalOf(M).sizes];
  const least = own.reduce((most, size, i) => Math.min(most, size / weights[i] || most), grain);
  return { grain: least, typical, top };
}

/**
 * Scales `d` and a `unit`, such that `d M d` and `d A d / unit` have entries near 1. The diagonal of
 * `lead` decides where it is not zero; then that of `A`; and for a multiplier, its row.
 */
export function unitsOf(
  entries: Entries,
  lead: keyof Entries,
): { scales: Float64Array; unit: number } {
  const rootOf = (size: number): number => size && powerNear(1 / Math.sqrt(size));
  const leading = diagonalOf(entries[lead]).sizes.map(rootOf);
  const root = powerNear(Math.sqrt(sizesOf(entries, leading).typical));
  const unit = root * root;
  if (lead === "M" && !leading.includes(0)) return { scales: leading, unit };
  const stiff = diagonalOf(entries.A).sizes;
  const known = leading.map((scale, i) => (lead === "M" && scale) || root * rootOf(stiff[i]));
  const rows = rowSizes(entries.A, known);
  return {
    scales: known.map((scale, i) => scale || (rows[i] ? powerNear(unit / rows[i]) : 1)),
    unit,
  };
}
