import type { SparseMatrix } from "@favard/kernels";
import { expected, quote } from "../errors";
import type { Reading } from "../read/reading";
import { checkedIndex, type NumberAt, type Values } from "../stream/binary";
import { decodeText } from "../text/encoding";
import { denseByColumns, MAX_NAME, sparseByColumns } from "../workspace/variable";
import type { Elements } from "./elements";
import { Class, Flag, Type } from "./layout";

/** What an array says of itself before its contents. */
export interface Heading {
  readonly name: string;
  /** One of `Class`. */
  readonly kind: number;
  readonly shape: readonly number[];
  readonly isSparse: boolean;
  readonly isComplex: boolean;
  readonly isLogical: boolean;
}

const MAX_DIMENSIONS = 64;

/** The name in `bytes`, which zeros may pad. */
export function nameIn(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, MAX_NAME)).split("\0")[0];
}

/** The heading at the start of `body`; none for an object or a function. One inside another is called `path`. */
export function readHeading(body: Elements, path?: string): Heading | undefined {
  const words = body.numbers("the flags of an array");
  const flags = words.length > 0 ? words.at(0) : expected("the flags of an array", "none");
  const kind = flags & 0xff;
  if (kind > Class.Uint64) return undefined;
  const sizes = body.numbers("the size of an array");
  if (sizes.length < 2 || sizes.length > MAX_DIMENSIONS)
    expected(`2 to ${MAX_DIMENSIONS} dimensions`, sizes.length);
  const shape = Array.from({ length: sizes.length }, (_, axis) =>
    checkedIndex(sizes.at(axis), 2 ** 31, "a size"),
  );
  const own = nameIn(body.next("a name").bytes);
  const name = path ?? own;
  // MATLAB keeps the contents of objects in a last variable with no name.
  if (name === "") return undefined;
  const [isComplex, isLogical] = [Flag.Complex, Flag.Logical].map((bit) => (flags & bit) !== 0);
  // Octave 7 gives a sparse logical matrix the class of a dense one. Its row indices betray it.
  const isSparse = kind === Class.Sparse || (isLogical && body.nextType === Type.Int32);
  return { name, kind, shape, isSparse, isComplex, isLogical };
}

/** The next `count` values in `body`. A sparse matrix may have room for `capacity`. */
function valuesIn(body: Elements, heading: Heading, count: number, capacity = count): Values {
  const { name, isLogical, isSparse, isComplex } = heading;
  const what = `the values of ${quote(name)}`;
  function part(): NumberAt {
    const element = body.next(what);
    // MATLAB tags the bytes of a sparse logical matrix as doubles.
    const isBytes = isLogical && isSparse && [count, capacity].includes(element.bytes.length);
    const { length, at } = body.numbers(what, isBytes ? { ...element, type: Type.Uint8 } : element);
    if (isSparse ? length < count : length !== count)
      expected(`${count} numbers in ${quote(name)}`, length);
    return at;
  }
  return { field: isComplex ? "complex" : "real", re: part(), im: isComplex ? part() : () => 0 };
}

/** The numeric array that follows `heading` in `body`. */
export function readMatrix(heading: Heading, body: Elements, reading: Reading): SparseMatrix {
  const [rows, cols] = heading.shape;
  if (!heading.isSparse) {
    reading.budget.checkSize(rows, cols, rows * cols);
    return denseByColumns(heading.shape, valuesIn(body, heading, rows * cols), reading);
  }
  const [indices, pointers] = [body.numbers("row indices"), body.numbers("column pointers")];
  return sparseByColumns(
    heading,
    { indices, pointers },
    (count) => valuesIn(body, heading, count, indices.length),
    reading,
  );
}
