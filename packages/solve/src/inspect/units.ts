// Scales that take the units out of a system whose equations or unknowns differ wildly in size.
import type { Scaling } from "@favard/direct";
import { arithmeticOf, type Csr, type Diagonal, sample } from "@favard/kernels/internal-data";

const SAMPLE = 101;
/** Units are wild if a tenth of the diagonal entries are this small beside their rows, */
const WEAK = 1e-3;
/** or if in a matrix that is not symmetric they spread this widely. */
const SPREAD = 1e7;
/** Each sweep smooths what is left of the units; what is smooth does no harm. */
const SWEEPS = 12;

/** Whether a sample of the rows shows wild units. */
export function hasWildUnits(A: Csr, { sizes }: Diagonal, isSymmetric: boolean): boolean {
  const arithmetic = arithmeticOf(A.field);
  const rows = sample(A.rows, SAMPLE).filter((i) => sizes[i] > 0);
  const weak = rows.filter((i) => {
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      if (WEAK * arithmetic.abs(A.data, k) > sizes[i]) return true;
    }
    return false;
  });
  const sorted = Float64Array.from(rows, (i) => sizes[i]).sort();
  const tenth = Math.floor(rows.length / 10);
  return (
    weak.length > tenth ||
    (!isSymmetric && sorted[rows.length - 1 - tenth] > SPREAD * sorted[tenth])
  );
}

const powersOf = (exponents: Float64Array): Float64Array =>
  exponents.map((e) => 2 ** Math.max(-1000, Math.min(1000, Math.round(e))));

/** The scaling that brings a diagonal with no zeros near 1, and keeps symmetry. */
export function symmetricUnits({ sizes }: Diagonal): Scaling {
  const scales = powersOf(sizes.map((size) => -Math.log2(size) / 2));
  return { rowScales: scales, colScales: scales };
}

/**
 * The scaling that brings the logarithms of the entries nearest to zero. Unlike one by the largest
 * entries, it gives the same matrix whatever the units were.
 *
 * @param total - Across processes, adds up a number for each column.
 * @see Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination" (1972)
 */
export function generalUnits(
  { rows, cols, rowPointers, colIndices, data, field }: Csr,
  total?: (sums: Float64Array) => void,
): Scaling {
  const arithmetic = arithmeticOf(field);
  const logs = new Float32Array(colIndices.length).map((_, k) =>
    Math.log2(arithmetic.abs(data, k)),
  );
  const [inRow, inColumn, counts] = [
    new Float64Array(rows),
    new Float64Array(cols),
    new Float64Array(cols),
  ];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const sums = new Float64Array(cols);
    counts.fill(0);
    for (let i = 0; i < rows; i++) {
      let [sum, count] = [0, 0];
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        if (logs[k] === -Infinity) continue;
        sum += logs[k] + inColumn[colIndices[k]];
        count++;
      }
      inRow[i] = -sum / (count || 1);
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        if (logs[k] === -Infinity) continue;
        sums[colIndices[k]] += logs[k] + inRow[i];
        counts[colIndices[k]]++;
      }
    }
    total?.(sums);
    total?.(counts);
    for (let j = 0; j < cols; j++) inColumn[j] = -sums[j] / (counts[j] || 1);
  }
  return { rowScales: powersOf(inRow), colScales: powersOf(inColumn) };
}

/** `A` after `scaling`. */
export function scaled(A: Csr, { rowScales, colScales }: Scaling): Csr {
  const { width } = arithmeticOf(A.field);
  const data = A.data.slice();
  for (let i = 0; i < A.rows; i++) {
    for (let k = width * A.rowPointers[i]; k < width * A.rowPointers[i + 1]; k++) {
      data[k] = data[k] * rowScales[i] * colScales[A.colIndices[k >> (width - 1)]];
    }
  }
  return { ...A, data };
}

/** The inverse of the largest entry in each row. */
export function rowWeights({ rows, rowPointers, data, field }: Csr): Float64Array {
  const arithmetic = arithmeticOf(field);
  return new Float64Array(rows).map((_, i) => {
    let largest = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
      largest = Math.max(largest, arithmetic.abs(data, k));
    return 1 / largest < Infinity ? 1 / largest : 1;
  });
}
