import type { SparseMatrix } from "@favard/kernels";
import { expected, FormatError, quote } from "../errors";
import type { Budget } from "../read/budget";
import { Entries } from "../read/entries";
import type { ReadOptions } from "../read/options";
import { densify, type MatrixFile, type Reading, readingOfColumns } from "../read/reading";
import { checkedIndex, type NumberAt, numbersAt, type Values, valuesOf } from "../stream/binary";
import { viewOf } from "../stream/sink";
import { CLASS_ID, DENSE } from "./layout";

type ScalarType = NonNullable<ReadOptions["scalarType"]>;

/** A matrix or vector in the file. */
interface Stored {
  readonly isVector: boolean;
  readonly rows: number;
  readonly cols: number;
  readonly count: number;
  /** The length of each row, then the column of each entry; absent if all values are listed. */
  readonly indices?: NumberAt;
  readonly values: Values;
}

const SCALAR_BYTES = { float64: 8, complex128: 16, float32: 4, complex64: 8 };

function integerBytes(view: DataView): number {
  return view.getInt32(0) === 0 ? 8 : 4;
}

/** Whether `head` starts with a PETSc matrix or vector, with integers of 32 or 64 bits. */
export function isPetsc(head: Uint8Array): boolean {
  if (head.length < 8) return false;
  const view = viewOf(head);
  const id = view.getInt32(integerBytes(view) - 4);
  return id === CLASS_ID.matrix || id === CLASS_ID.vector;
}

/** The objects in the file if its scalars are of `type`; or else how they fail to fill it exactly. */
function listObjects(view: DataView, type: ScalarType, budget: Budget): Stored[] | string {
  const width = integerBytes(view);
  const bigEndian = (start: number, kind: string): NumberAt =>
    numbersAt(view, start, kind, false) as NumberAt;
  const isComplex = type.startsWith("complex");
  const objects: Stored[] = [];
  for (let at = 0; at < view.byteLength; ) {
    function header(k: number): number {
      const start = at + k * width;
      if (start + width > view.byteLength) return NaN;
      return width === 8 ? Number(view.getBigInt64(start)) : view.getInt32(start);
    }
    const id = header(0);
    const isMatrix = id === CLASS_ID.matrix;
    const [rows, cols, nnz] = isMatrix ? [header(1), header(2), header(3)] : [header(1), 1, DENSE];
    const isKnown = isMatrix || id === CLASS_ID.vector || id === CLASS_ID.indexSet;
    if (!isKnown || !(rows >= 0 && cols >= 0 && nnz >= DENSE))
      return `a matrix or a vector at byte ${at}, but found other data`;
    // What follows a system is not ours to judge, and may even have other scalars.
    const [first] = objects;
    if (
      first &&
      !first.isVector &&
      id === CLASS_ID.vector &&
      rows !== first.rows &&
      rows !== first.cols
    )
      break;
    const count = nnz === DENSE ? rows * cols : nnz;
    if (at === 0) budget.checkSize(rows, cols, count);
    const indicesAt = at + (isMatrix ? 4 : 2) * width;
    const valuesAt = indicesAt + (nnz === DENSE ? 0 : (rows + nnz) * width);
    at = valuesAt + count * (id === CLASS_ID.indexSet ? width : SCALAR_BYTES[type]);
    if (at > view.byteLength) return `at least ${at} bytes, but found ${view.byteLength}`;
    if (id === CLASS_ID.indexSet) continue;
    // An empty vector takes a few bytes of the file, and far more to describe.
    budget.hold(1024);
    const indices = nnz === DENSE ? undefined : bigEndian(indicesAt, `i${width}`);
    const parts = bigEndian(valuesAt, `f${SCALAR_BYTES[type] / (isComplex ? 2 : 1)}`);
    objects.push({
      isVector: !isMatrix,
      rows,
      cols,
      count,
      indices,
      values: valuesOf(parts, isComplex),
    });
  }
  return objects;
}

/** The file does not record its scalar type, but only one size of scalar makes its objects fit. */
function findObjects(view: DataView, { options, budget }: Reading): Stored[] {
  const asGiven = listObjects(view, options.scalarType ?? "float64", budget);
  if (typeof asGiven !== "string") return asGiven;
  if (options.scalarType) throw new FormatError(`expected ${asGiven}`);
  const asComplex = listObjects(view, "complex128", budget);
  if (typeof asComplex !== "string") return asComplex;
  const mayBeSingle = typeof listObjects(view, "float32", budget) !== "string";
  const hint = mayBeSingle
    ? "; if PETSc was built in single precision, set `scalarType` to float32"
    : "";
  throw new FormatError(`expected ${asGiven}${hint}`);
}

function readSparse(stored: Stored, indices: NumberAt, reading: Reading): SparseMatrix {
  const { rows, cols, count, values } = stored;
  const entries = new Entries({ rows, cols, count, field: values.field }, reading);
  let k = 0;
  for (let i = 0; i < rows; i++) {
    const end = k + checkedIndex(indices(i), count - k + 1, "a row length");
    for (; k < end; k++)
      entries.add(i, checkedIndex(indices(rows + k), cols, "a column"), values.re(k), values.im(k));
  }
  if (k < count) expected(`rows with ${count} entries in all`, k);
  return entries.finish();
}

/** Dense objects of one height, side by side. */
function readDense(objects: readonly Stored[], reading: Reading): SparseMatrix {
  const [
    {
      rows,
      values: { field },
    },
  ] = objects;
  const cols = objects.reduce((sum, object) => sum + object.cols, 0);
  const entries = new Entries({ rows, cols, count: rows * cols, field }, reading);
  let offset = 0;
  for (const { rows: height, cols: width, count, values } of objects) {
    if (height !== rows) expected(`vectors of length ${rows}`, `one of length ${height}`);
    for (let k = 0; k < count; k++)
      entries.addNonzero(Math.floor(k / width), offset + (k % width), values.re(k), values.im(k));
    offset += width;
  }
  return entries.finish();
}

/**
 * The right-hand sides among the vectors after a matrix. The file does not say which is which, but
 * PETSc's examples save `b` and then a first guess.
 */
function chooseVectors(
  vectors: readonly Stored[],
  variable: string | undefined,
): { chosen: readonly Stored[]; warning?: string } {
  const { length } = vectors;
  if (variable === "x0" && length < 2) expected("two vectors after the matrix, b and x0", length);
  if (length < 2 || variable === "vectors") return { chosen: vectors };
  if (variable === "b" || variable === "x0") return { chosen: [vectors[variable === "b" ? 0 : 1]] };
  if (variable !== undefined && variable !== "A")
    expected('the variable "b", "x0" or "vectors"', quote(variable));
  if (length > 2) {
    const warning = `all ${length} vectors after the matrix were taken for right-hand sides; if only the first is one, set \`variable\` to b`;
    return { chosen: vectors, warning };
  }
  const warning =
    "of the two vectors after the matrix, the first was taken for b, and the second for a first guess, which was left out; if both are right-hand sides, set `variable` to vectors";
  return { chosen: [vectors[0]], warning };
}

/** The first matrix in a PETSc binary file, with the vectors of its height; or else its vectors. */
export function parsePetsc(bytes: Uint8Array, reading: Reading): MatrixFile {
  const objects = findObjects(viewOf(bytes), reading);
  const main = objects.find(({ isVector }) => !isVector);
  const matrix = main?.indices
    ? readSparse(main, main.indices, reading)
    : readDense(main ? [main] : objects, reading);
  const vectors = objects.filter(({ isVector, rows }) => isVector && rows === main?.rows);
  const { chosen, warning } = chooseVectors(vectors, reading.options.variable);
  const rightHandSides =
    chosen.length > 0
      ? densify(readDense(chosen, readingOfColumns(reading)), reading.budget)
      : undefined;
  return {
    matrix,
    rightHandSides,
    format: "petsc",
    storage: main?.indices ? "sparse" : "dense",
    comments: [],
    ...(warning && { warnings: [warning] }),
  };
}
