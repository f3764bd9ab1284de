import type { SparseMatrix } from "@favard/kernels";
import { expected, quote } from "../errors";
import type { Budget } from "../read/budget";
import { Entries } from "../read/entries";
import type { MatrixFile, Reading } from "../read/reading";
import { numbersAt, type Values, valuesOf } from "../stream/binary";
import { startsWith, viewOf } from "../stream/sink";
import { decodeText } from "../text/encoding";

/** The first bytes of a `.npy` file. */
export const NPY_MAGIC = "\x93NUMPY";
const MAX_HEADER = 2 ** 16;

/** An array whose header has been read. */
export interface NpyArray {
  /** NumPy's name for its type, such as `<f8`. */
  readonly type: string;
  readonly shape: readonly number[];
  readonly isByColumns: boolean;
  readonly body: Uint8Array;
}

/** An array of numbers. */
export interface NumericArray extends Values {
  readonly shape: readonly number[];
  readonly length: number;
  /** The step in storage for each axis. */
  readonly strides: readonly number[];
}

/** The header and body of a `.npy` file of version 1, 2 or 3. Nothing in it is evaluated. */
export function splitNpy(bytes: Uint8Array): NpyArray {
  if (!startsWith(bytes, NPY_MAGIC) || bytes.length < 12) expected("a NumPy header", "other data");
  const version = bytes[6];
  if (version < 1 || version > 3) expected("NumPy format 1, 2 or 3", version);
  const view = viewOf(bytes);
  const [start, length] =
    version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = decodeText(bytes.subarray(start, start + Math.min(length, MAX_HEADER)));
  const type = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const sizes = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!type || !order || !sizes || start + length > bytes.length)
    expected("a NumPy header with descr, fortran_order and shape", quote(header));
  return {
    type: type[1] ?? "records",
    shape: (sizes[1].match(/\d+/g) ?? []).map(Number),
    isByColumns: order[1] === "True",
    body: bytes.subarray(start + length),
  };
}

/** The numbers of `array`, which must be as many as it claims. */
export function numbersOf(
  { type, shape, isByColumns, body }: NpyArray,
  budget: Budget,
): NumericArray {
  const [, order, kind, size] = /^([<>|=]?)([biufc])(\d+)$/.exec(type) ?? [];
  const part = kind === "c" ? `f${Number(size) / 2}` : `${kind}${size}`;
  const parts = numbersAt(viewOf(body), 0, part, order !== ">");
  if (!parts)
    expected("an array of integers, or of floats of 32 or 64 bits", `one of ${quote(type)}`);
  const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);
  if (shape.length > 3) expected("an array of few dimensions", shape.length);
  const length = product(shape);
  budget.checkSize(0, 0, length);
  if (body.length !== length * Number(size))
    expected(`${length * Number(size)} bytes of data`, body.length);
  const strides = shape.map((_, axis) =>
    product(isByColumns ? shape.slice(0, axis) : shape.slice(axis + 1)),
  );
  return { ...valuesOf(parts, kind === "c"), shape, length, strides };
}

/** The nonzero entries of an array of at most two dimensions. A vector is one column. */
export function matrixOfArray(array: NumericArray, reading: Reading): SparseMatrix {
  const { shape, length: count, field, re, im } = array;
  if (shape.length > 2) expected("an array of one or two dimensions", shape.length);
  const [rows = 1, cols = 1] = shape;
  const [rowStride = 0, colStride = 0] = array.strides;
  const entries = new Entries({ rows, cols, field, count }, reading);
  for (let i = 0; i < rows && count > 0; i++) {
    for (let j = 0; j < cols; j++) {
      const k = i * rowStride + j * colStride;
      entries.addNonzero(i, j, re(k), im(k));
    }
  }
  return entries.finish();
}

/** The matrix or vector in a `.npy` file. */
export function parseNpy(bytes: Uint8Array, reading: Reading): MatrixFile {
  const matrix = matrixOfArray(numbersOf(splitNpy(bytes), reading.budget), reading);
  return { matrix, format: "npy", storage: "dense", comments: [] };
}
