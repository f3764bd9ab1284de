// Triplets from elements come in runs that share a row, and repeat each entry many times. Only the
// start of each run is dealt to its row, and only the distinct columns of a row are sorted.
import { arithmeticOf } from "../scalar/arithmetic";
import { sortRange } from "./block-pattern";
import { allocateCsr, type Csr, trimCsr } from "./csr";

/** Checked triplets. */
interface Listed extends Omit<Csr, "rowPointers"> {
  readonly rowIndices: Int32Array;
}

/** The first triplet of each run, grouped by row. */
interface Runs {
  readonly pointers: Int32Array;
  readonly starts: Int32Array;
  /** Takes a sum that nobody needs, so that the compiler keeps its loads. */
  readonly sink: Float64Array;
}

/**
 * Whether the triplets keep to a row for a while, or to a column to which they later return. If they
 * do neither, fetching each from its place would cost more than dealing them all out.
 */
function formsElements(rowRuns: number, { cols, colIndices }: Listed): boolean {
  const { length } = colIndices;
  if (2 * rowRuns <= length) return true;
  let columnRuns = 1;
  for (let k = 1; k < length; k++) if (colIndices[k] !== colIndices[k - 1]) columnRuns++;
  return 2 * columnRuns <= length && columnRuns > 2 * cols;
}

/** The runs; none if they would save nothing. */
function findRuns(listed: Listed): Runs | undefined {
  const { rows, rowIndices } = listed;
  // Counts go two places up, so that filling each row moves its pointer to where it belongs.
  const pointers = new Int32Array(rows + 2);
  for (let k = 0, row = -1; k < rowIndices.length; k++) {
    if (rowIndices[k] === row) continue;
    row = rowIndices[k];
    pointers[row + 2]++;
  }
  for (let i = 2; i < rows + 2; i++) pointers[i] += pointers[i - 1];
  if (!formsElements(pointers[rows + 1], listed)) return undefined;
  const starts = new Int32Array(pointers[rows + 1]);
  for (let k = 0, row = -1; k < rowIndices.length; k++) {
    if (rowIndices[k] === row) continue;
    row = rowIndices[k];
    starts[pointers[row + 1]++] = k;
  }
  return { pointers, starts, sink: new Float64Array(1) };
}

/**
 * Writes the distinct columns of row `i` to `A` from `start`, with their sums, and returns where they
 * end. `marks` has one more than the slot of each column, which is in this row if it is above `start`.
 */
function sumRow(
  listed: Listed,
  { pointers, starts, sink }: Runs,
  marks: Int32Array,
  A: Csr,
  i: number,
): number {
  const { rowIndices, colIndices: columns, data: values } = listed;
  const { colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const start = A.rowPointers[i];
  const count = rowIndices.length;
  // These loads do not wait for each other, so scattered runs reach the cache together.
  let touched = 0;
  for (let run = pointers[i]; run < pointers[i + 1]; run++) {
    const k = starts[run];
    touched += rowIndices[k] + columns[k] + values[arithmetic.width * k];
  }
  sink[0] = touched;
  let size = start;
  for (let run = pointers[i]; run < pointers[i + 1]; run++) {
    for (let k = starts[run]; k < count && rowIndices[k] === i; k++) {
      const j = columns[k];
      if (marks[j] > start) continue;
      colIndices[size] = j;
      marks[j] = ++size;
    }
  }
  sortRange(colIndices, start, size);
  for (let k = start; k < size; k++) marks[colIndices[k]] = k + 1;
  // Adding to −0 changes no number, not even another −0.
  for (let k = arithmetic.width * start; k < arithmetic.width * size; k++) data[k] = -0;
  for (let run = pointers[i]; run < pointers[i + 1]; run++) {
    for (let k = starts[run]; k < count && rowIndices[k] === i; k++)
      arithmetic.add(data, marks[columns[k]] - 1, values, k);
  }
  return size;
}

/** The sorted sums of triplets, added in the order given; none if they do not come in runs. */
export function sumRuns(listed: Listed): Csr | undefined {
  const { rows, cols, field, rowIndices } = listed;
  const runs = cols <= rowIndices.length && findRuns(listed);
  if (!runs) return undefined;
  // Room that is never touched costs nothing.
  const A = allocateCsr(rows, cols, field, rowIndices.length);
  const marks = new Int32Array(cols);
  for (let i = 0; i < rows; i++) A.rowPointers[i + 1] = sumRow(listed, runs, marks, A, i);
  return trimCsr(A);
}
