import type { DenseMatrix, Field } from "@favard/kernels";
import { arithmeticOf } from "@favard/kernels/internal-data";
import { checkSquareDense } from "../checks";
import { NEGLIGIBLE, powerOfTwoNear } from "../scaling";

/** A matrix `B` similar to `A`: `B(i, j) = A(permutation[i], permutation[j]) · scales[j] / scales[i]`. */
export interface Balancing<F extends Field = Field> {
  readonly B: DenseMatrix<F>;
  readonly permutation: Int32Array;
  /** Powers of two. */
  readonly scales: Float64Array;
}

/** Balancing only improves accuracy, so it may stop early. */
const MAX_SWEEPS = 100;

/** An order that leaves `A` triangular outside the indices `start` to `end − 1`. */
function isolate(A: DenseMatrix): { order: number[]; start: number; end: number } {
  const n = A.rows;
  const { data } = A;
  const { width } = arithmeticOf(A.field);
  const links = (i: number, j: number): boolean =>
    i !== j && (data[width * (i + j * n)] !== 0 || data[width * (i + j * n + 1) - 1] !== 0);
  const [inRow, inColumn] = [new Int32Array(n), new Int32Array(n)];
  const core = Array.from({ length: n }, (_, k) => k);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      if (!links(i, j)) continue;
      inRow[i]++;
      inColumn[j]++;
    }
  }
  const first: number[] = [];
  const last: number[] = [];
  for (;;) {
    const at = core.findIndex((k) => inColumn[k] === 0 || inRow[k] === 0);
    if (at < 0)
      return { order: [...first, ...core, ...last], start: first.length, end: n - last.length };
    const [k] = core.splice(at, 1);
    if (inColumn[k] === 0) first.push(k);
    else last.unshift(k);
    for (let i = 0; i < n; i++) {
      if (links(i, k)) inRow[i]--;
      if (links(k, i)) inColumn[i]--;
    }
  }
}

/** Fills `line` with row `i` of `A`. */
function copyRow({ data, rows, cols }: DenseMatrix, i: number, line: Float64Array): Float64Array {
  const width = line.length / cols;
  for (let part = 0; part < width; part++) {
    for (let j = 0, at = width * i + part; j < cols; j++, at += width * rows)
      line[width * j + part] = data[at];
  }
  return line;
}

/**
 * Permutes a matrix towards triangular form, and scales it by powers of two so that each row has
 * about the norm of its column. No eigenvalue changes, and most become easier to compute.
 *
 * @see Parlett and Reinsch, Balancing a matrix for calculation of eigenvalues and eigenvectors (1969)
 */
export function balance<F extends Field>(A: DenseMatrix<F>): Balancing<F> {
  checkSquareDense("A", A);
  const n = A.rows;
  const arithmetic = arithmeticOf(A.field);
  const { order, start, end } = isolate(A);
  const B = A.slice();
  for (let j = 0; j < n && end - start < n; j++) {
    for (let i = 0; i < n; i++) arithmetic.copy(B.data, i + j * n, A.data, order[i] + order[j] * n);
  }
  const scales = new Float64Array(n).fill(1);
  const line = new Float64Array(arithmetic.width * n);
  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    changed = false;
    for (let k = start; k < end; k++) {
      // Counting the diagonal keeps a nearly triangular matrix from being scaled to extremes.
      const column = arithmetic.norm(end - start, B.data, start + k * n);
      const row = arithmetic.norm(end - start, copyRow(B, k, line), start);
      const factor = powerOfTwoNear(Math.sqrt(row) / Math.sqrt(column));
      const scale = scales[k] * factor;
      const gains = column * factor + row / factor < 0.95 * (column + row);
      if (!gains || scale < NEGLIGIBLE || scale > 1 / NEGLIGIBLE) continue;
      for (let j = 0; j < n; j++) {
        if (j === k) continue;
        arithmetic.divide(1, factor, B.data, k + j * n);
        arithmetic.divide(1, 1 / factor, B.data, j + k * n);
      }
      scales[k] = scale;
      changed = true;
    }
  }
  return { B, permutation: Int32Array.from(order), scales };
}
