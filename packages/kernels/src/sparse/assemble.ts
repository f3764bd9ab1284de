import {
  checkArray,
  checkInteger,
  checkLength,
  checkObject,
  findNonFinite,
} from "../checks/arguments";
import { ArgumentRangeError } from "../errors";
import { asVector, dataOf, fieldOf, type VectorInput } from "../vector/vector";
import { type Csr, canonicalize, groupByRow, MAX_INDEX } from "./csr";
import { sumRuns } from "./runs";

/** Entries as (row, column, value) triplets, zero-based and in any order. */
export interface Triplets<V extends VectorInput = VectorInput> {
  readonly rows: number;
  readonly cols: number;
  readonly rowIndices: ArrayLike<number>;
  readonly colIndices: ArrayLike<number>;
  readonly values: V;
}

/** Compressed sparse rows: row `i` has the entries `rowPointers[i]` to `rowPointers[i + 1] − 1`. */
export interface CompressedRows<V extends VectorInput = VectorInput> {
  readonly rows: number;
  readonly cols: number;
  readonly rowPointers: ArrayLike<number>;
  readonly colIndices: ArrayLike<number>;
  readonly values: V;
}

/** The argument `name` as integers from 0 to `max`; shared with it if it is an `Int32Array`. */
export function asIndices(name: string, indices: unknown, max: number): Int32Array {
  checkArray(name, indices);
  if (indices instanceof Int32Array) {
    for (let k = 0; k < indices.length; k++) {
      if (indices[k] < 0 || indices[k] > max) checkInteger(`${name}[${k}]`, indices[k], 0, max);
    }
    return indices;
  }
  const result = new Int32Array(indices.length);
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (typeof index === "number" && index >>> 0 === index && index <= max) result[k] = index;
    else checkInteger(`${name}[${k}]`, index, 0, max);
  }
  return result;
}

/** Throws if `A` holds NaN or an infinity, and says where. */
export function checkFiniteCsr(name: string, A: Csr): Csr {
  const bad = findNonFinite(A.data);
  if (bad < 0) return A;
  const entry = A.field === "complex" ? bad >> 1 : bad;
  const row = A.rowPointers.findIndex((pointer) => pointer > entry) - 1;
  const place = `in row ${row}, column ${A.colIndices[entry]}`;
  throw new ArgumentRangeError(name, "finite numbers", `${A.data[bad]} ${place}`);
}

/** What triplets and compressed rows have in common, checked. */
function readEntries(name: string, input: Triplets | CompressedRows): Omit<Csr, "rowPointers"> {
  checkObject(name, input);
  const { rows, cols } = input;
  checkInteger("rows", rows, 0, MAX_INDEX);
  checkInteger("cols", cols, 0, MAX_INDEX);
  const values = asVector("values", input.values);
  const colIndices = asIndices("colIndices", input.colIndices, cols - 1);
  checkLength("colIndices", colIndices.length, values.length, "one for each value");
  return { rows, cols, field: fieldOf(values), colIndices, data: dataOf(values) };
}

/** Checked, sorted and summed triplets. */
export function assembleTriplets(triplets: Triplets): Csr {
  const entries = readEntries("triplets", triplets);
  const rowIndices = asIndices("rowIndices", triplets.rowIndices, entries.rows - 1);
  checkLength("rowIndices", rowIndices.length, entries.colIndices.length, "one for each value");
  const A =
    sumRuns({ ...entries, rowIndices }) ??
    canonicalize(groupByRow(entries, rowIndices, entries.colIndices, entries.data));
  return checkFiniteCsr("values", A);
}

/** A checked, sorted and summed copy of compressed rows. */
export function assembleRows(input: CompressedRows): Csr {
  const { rows, cols, field, colIndices, data } = readEntries("csr", input);
  const nnz = colIndices.length;
  const rowPointers = asIndices("rowPointers", input.rowPointers, nnz);
  checkLength("rowPointers", rowPointers.length, rows + 1, "rows + 1");
  if (rowPointers[0] !== 0 || rowPointers[rows] !== nnz) {
    const ends = `${rowPointers[0]} to ${rowPointers[rows]}`;
    throw new ArgumentRangeError("rowPointers", `0 to ${nnz}, the number of values`, ends);
  }
  for (let i = 0; i < rows; i++) {
    if (rowPointers[i + 1] >= rowPointers[i]) continue;
    checkInteger(`rowPointers[${i + 1}]`, rowPointers[i + 1], rowPointers[i], nnz);
  }
  const copy = {
    rowPointers: rowPointers.slice(),
    colIndices: colIndices.slice(),
    data: data.slice(),
  };
  return checkFiniteCsr("values", canonicalize({ rows, cols, field, ...copy }));
}
