// MathWorks, "MAT-File Format", level 4: five integers, a name and the numbers, for each variable.
import type { SparseMatrix } from "@favard/kernels";
import { expected, quote } from "../errors";
import { Entries } from "../read/entries";
import type { Reading } from "../read/reading";
import { checkedIndex, type NumberAt, numbersAt } from "../stream/binary";
import { viewOf } from "../stream/sink";
import {
  denseByColumns,
  enterVariable,
  type Listing,
  MAX_NAME,
  type Variable,
} from "../workspace/variable";
import { nameIn } from "./array";

const HEADER = 20;
const PRECISIONS = ["f8", "f4", "i4", "i2", "u2", "u1"];
const [FULL, SPARSE] = [0, 2];
const MACHINES = ["little-endian", "big-endian", "VAX D", "VAX G", "Cray"];

interface Header {
  readonly name: string;
  readonly machine: number;
  readonly type: string;
  readonly kind: number;
  readonly shape: readonly number[];
  readonly isComplex: boolean;
  /** Where its numbers start. */
  readonly start: number;
}

function headerAt(bytes: Uint8Array, at: number): Header | undefined {
  if (at + HEADER > bytes.length) return undefined;
  for (const isLittleEndian of [true, false]) {
    const [code, rows, cols, imaginary, length] = [0, 4, 8, 12, 16].map((offset) =>
      viewOf(bytes).getUint32(at + offset, isLittleEndian),
    );
    const [machine, precision, kind] = [1000, 10, 1].map((unit, k) =>
      Math.floor((code % [Infinity, 1000, 10][k]) / unit),
    );
    const [type, start] = [PRECISIONS[precision], at + HEADER + length];
    if (!MACHINES[machine] || !type || kind > SPARSE || imaginary > 1) continue;
    if (length < 2 || length > MAX_NAME || bytes[start - 1] !== 0) continue;
    const name = nameIn(bytes.subarray(at + HEADER, start));
    if (/^[!-~]+$/.test(name))
      return { name, machine, type, kind, shape: [rows, cols], isComplex: imaginary === 1, start };
  }
  return undefined;
}

/** Whether `head` starts a MAT-file of version 4, which has no mark of its own. */
export function isMatlab4(head: Uint8Array): boolean {
  return headerAt(head, 0) !== undefined;
}

/** A sparse matrix is a table of rows, columns, and real and imaginary parts. Its last line gives the size. */
function sparseVariable({ name, shape: [lines, width] }: Header, at: NumberAt): Variable {
  if (lines === 0 || (width !== 3 && width !== 4))
    expected(`three or four columns for the sparse ${quote(name)}`, `${lines}×${width}`);
  const count = lines - 1;
  const [rows, cols] = [0, 1].map((j) => checkedIndex(at(j * lines + count), 2 ** 31, "a size"));
  function read(reading: Reading): SparseMatrix {
    const field = width === 4 ? "complex" : "real";
    const entries = new Entries({ rows, cols, field, count }, reading);
    for (let k = 0; k < count; k++) {
      const i = checkedIndex(at(k) - 1, rows, "a row");
      const j = checkedIndex(at(lines + k) - 1, cols, "a column");
      entries.add(i, j, at(2 * lines + k), width === 4 ? at(3 * lines + k) : 0);
    }
    return entries.finish();
  }
  return { name, shape: [rows, cols], isSparse: true, read };
}

/** The arrays in a file for which `isMatlab4` holds. */
export function listMatlab4(bytes: Uint8Array, reading: Reading): Listing {
  const arrays: Variable[] = [];
  for (let at = 0; at < bytes.length; ) {
    enterVariable(reading, 0);
    const header =
      headerAt(bytes, at) ?? expected(`a variable at byte ${at}`, "truncated or damaged data");
    const { name, machine, type, kind, shape, isComplex, start } = header;
    if (machine > 1) expected("IEEE numbers", `those of a ${MACHINES[machine]} machine`);
    const count = shape[0] * shape[1];
    at = start + count * Number(type[1]) * (isComplex ? 2 : 1);
    if (at > bytes.length) {
      const found = `${bytes.length - start}; the file may be truncated`;
      expected(`${at - start} bytes for ${quote(name)}`, found);
    }
    const re = numbersAt(viewOf(bytes), start, type, machine === 0) as NumberAt;
    const im: NumberAt = isComplex ? (k) => re(count + k) : () => 0;
    const values = { field: isComplex ? "complex" : "real", re, im } as const;
    if (kind === SPARSE) arrays.push(sparseVariable(header, re));
    else if (kind === FULL)
      arrays.push({
        name,
        shape,
        isSparse: false,
        read: (how) => denseByColumns(shape, values, how),
      });
  }
  return { arrays, texts: new Map() };
}
