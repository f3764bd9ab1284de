import type { SparseMatrix } from "@favard/kernels";
import { failToChoose } from "../archive/members";
import { extract, type ZipMember } from "../archive/zip";
import { expected, quote } from "../errors";
import { Entries } from "../read/entries";
import { densify, type MatrixFile, type Reading, readingOfColumns } from "../read/reading";
import { checkedIndex, type NumberAt } from "../stream/binary";
import { collect } from "../stream/sink";
import { decodeText } from "../text/encoding";
import { matrixOfArray, type NpyArray, type NumericArray, numbersOf, splitNpy } from "./npy";

/** One of SciPy's sparse layouts, which puts each entry `k` of `data` in its place. */
type Layout = (matrix: {
  /** 1 for a vector, which is stored as a row. */
  readonly axes: number;
  readonly rows: number;
  readonly cols: number;
  readonly data: NumericArray;
  has(name: string): boolean;
  array(name: string): NumericArray;
  /** The array `name`, which must have `length` entries. */
  list(name: string, length: number): NumberAt;
  put(i: number, j: number, k: number): void;
}) => void;

function walkCompressed(
  list: (name: string, length: number) => NumberAt,
  lines: number,
  count: number,
  visit: (line: number, index: number, k: number) => void,
): void {
  const [pointers, indices] = [list("indptr", lines + 1), list("indices", count)];
  if (pointers(0) !== 0 || pointers(lines) !== count)
    expected(`pointers from 0 to ${count}`, `${pointers(0)} to ${pointers(lines)}`);
  for (let line = 0, k = 0; line < lines; line++) {
    const end = k + checkedIndex(pointers(line + 1) - k, count - k + 1, "a step between pointers");
    for (; k < end; k++) visit(line, indices(k), k);
  }
}

const LAYOUTS: Record<string, Layout> = {
  csr: ({ rows, data, list, put }) => walkCompressed(list, rows, data.length, put),
  csc: ({ cols, data, list, put }) =>
    walkCompressed(list, cols, data.length, (j, i, k) => put(i, j, k)),
  coo({ axes, data: { length }, has, array, list, put }) {
    if (has("coords")) {
      const { shape, strides, re } = array("coords");
      if (`${shape}` !== `${axes},${length}`)
        expected(`${axes}×${length} coordinates`, shape.join("×"));
      for (let k = 0; k < length; k++)
        put(axes === 1 ? 0 : re(k * strides[1]), re((axes - 1) * strides[0] + k * strides[1]), k);
    } else {
      const [row, col] = [list("row", length), list("col", length)];
      for (let k = 0; k < length; k++) put(row(k), col(k), k);
    }
  },
  bsr({ rows, data: { shape, strides }, list, put }) {
    const [blocks, height, width] = shape;
    if (!(width > 0 && rows % height === 0))
      expected("blocks that tile the matrix", shape.join("×"));
    walkCompressed(list, rows / height, blocks, (I, J, block) => {
      for (let i = 0; i < height; i++) {
        for (let j = 0; j < width; j++)
          put(I * height + i, J * width + j, block * strides[0] + i * strides[1] + j * strides[2]);
      }
    });
  },
  dia({ rows, cols, data: { shape, strides, re, im }, list, put }) {
    if (shape.length !== 2) expected("diagonals in two dimensions", shape.length);
    const offsets = list("offsets", shape[0]);
    for (let d = 0; d < shape[0]; d++) {
      const offset = offsets(d);
      for (let j = Math.max(0, offset); j < Math.min(cols, shape[1], rows + offset); j++) {
        // Zeros pad the diagonals, and are no entries.
        const k = d * strides[0] + j * strides[1];
        if (re(k) !== 0 || im(k) !== 0) put(j - offset, j, k);
      }
    }
  },
};

function readSparse(
  names: string[],
  load: (name: string) => NpyArray,
  reading: Reading,
): SparseMatrix {
  const array = (name: string): NumericArray => numbersOf(load(name), reading.budget);
  function list(name: string, length: number): NumberAt {
    const found = array(name);
    return found.length === length
      ? found.re
      : expected(`${length} numbers in "${name}"`, found.length);
  }
  // The name is bytes or UTF-32, and ASCII either way.
  const layout = decodeText(load("format").body.subarray(0, 64)).replaceAll("\0", "");
  if (!Object.hasOwn(LAYOUTS, layout))
    expected("the format csr, csc, coo, bsr or dia", quote(layout));
  const { length: axes, re: size } = array("shape");
  if (axes !== 1 && axes !== 2) expected("an array of one or two dimensions", axes);
  const sizes = Array.from({ length: axes }, (_, axis) =>
    checkedIndex(size(axis), 2 ** 64, "a size"),
  );
  const [rows, cols = 1] = sizes;
  const data = array("data");
  const entries = new Entries({ rows, cols, field: data.field, count: data.length }, reading);
  function put(i: number, j: number, k: number): void {
    entries.add(
      checkedIndex(i, rows, "a row"),
      checkedIndex(j, cols, "a column"),
      data.re(k),
      data.im(k),
    );
  }
  const stored =
    axes === 2
      ? { rows, cols, put }
      : { rows: 1, cols: rows, put: (i: number, j: number, k: number): void => put(j, i, k) };
  LAYOUTS[layout]({ ...stored, axes, data, has: (name) => names.includes(name), array, list });
  return entries.finish();
}

/** The matrix that `scipy.sparse.save_npz` wrote, or one of the arrays that `numpy.savez` did. */
export function parseNpz(files: readonly ZipMember[], reading: Reading): MatrixFile {
  const { options, budget } = reading;
  const names = files.map(({ name }) => name.slice(0, -".npy".length));
  function load(name: string): NpyArray {
    const file = files[names.indexOf(name)] ?? failToChoose(names, name);
    return extract(file, budget, collect(budget, splitNpy));
  }
  const about = { format: "npz", comments: [] } as const;
  if (options.member === undefined && names.includes("format"))
    return { ...about, matrix: readSparse(names, load, reading), storage: "sparse" };

  const dense = (name: string, how: Reading): SparseMatrix =>
    matrixOfArray(numbersOf(load(name), budget), how);
  const isSystem = options.member === undefined && names.includes("A") && names.includes("b");
  const name =
    options.member ??
    (isSystem ? "A" : names.length === 1 ? names[0] : failToChoose(names, undefined));
  const matrix = dense(name.replace(/\.npy$/, ""), reading);
  const rightHandSides = isSystem
    ? densify(dense("b", readingOfColumns(reading)), budget)
    : undefined;
  return { ...about, matrix, rightHandSides, storage: "dense" };
}
