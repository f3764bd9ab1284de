import type { SparseMatrix } from "@favard/kernels";
import { expected, quote } from "../errors";
import { Entries } from "../read/entries";
import type { Reading } from "../read/reading";
import type { Variable } from "../workspace/variable";
import type { Cursor } from "./cursor";

/** An array's size, and the way in which its numbers follow. */
interface Layout {
  readonly shape: readonly number[];
  readonly count: number;
  /** The row, column and parts of entry `k`. `value` reads the next number. */
  entry(k: number, cursor: Cursor, value: () => number[]): number[];
}

const MAX_DIMENSIONS = 64;

/** The size of an array, as `# ndims:` and a line of sizes, or as `# rows:` and `# columns:`. */
export function readShape(cursor: Cursor): { shape: number[]; isByColumns: boolean } {
  const axes = cursor.optional("ndims");
  if (axes === undefined)
    return { shape: [cursor.count("rows"), cursor.count("columns")], isByColumns: false };
  const length = Number(axes);
  if (!(length >= 2 && length <= MAX_DIMENSIONS))
    cursor.fail(`2 to ${MAX_DIMENSIONS} dimensions`, axes);
  const shape = Array.from({ length }, () => cursor.index("size", 0, Infinity));
  return { shape, isByColumns: true };
}

function scalar(): Layout {
  return { shape: [1, 1], count: 1, entry: (_k, _cursor, value) => [0, 0, ...value()] };
}

function full(header: Cursor): Layout {
  const { shape, isByColumns } = readShape(header);
  const [rows, cols] = shape;
  return {
    shape,
    count: rows * cols,
    entry: (k, _, value) =>
      isByColumns
        ? [k % rows, Math.floor(k / rows), ...value()]
        : [Math.floor(k / cols), k % cols, ...value()],
  };
}

function sparse(header: Cursor): Layout {
  const [count, rows, cols] = ["nnz", "rows", "columns"].map((key) => header.count(key));
  return {
    shape: [rows, cols],
    count,
    entry: (_, cursor, value) => [
      cursor.index("row", 1, rows) - 1,
      cursor.index("column", 1, cols) - 1,
      ...value(),
    ],
  };
}

function diagonal(header: Cursor): Layout {
  const shape = [header.count("rows"), header.count("columns")];
  return { shape, count: Math.min(...shape), entry: (k, _, value) => [k, k, ...value()] };
}

function permutation(header: Cursor): Layout {
  const [count, isByColumns] = [header.count("size"), header.keyword("orient") === "c"];
  function entry(k: number, cursor: Cursor): number[] {
    const other = cursor.index("position", 1, count) - 1;
    return isByColumns ? [other, k, 1] : [k, other, 1];
  }
  return { shape: [count, count], count, entry };
}

/** `base:step:limit`. With a step of zero, the length stands in place of the limit. */
function range(header: Cursor): Layout {
  if (!header.atData() && header.nextWord()) header.skipLine();
  if (!header.atData()) header.missing("a range");
  const [base, limit, step] = [0, 1, 2].map(() => Number(header.word().replace("Inf", "Infinity")));
  header.skipLine();
  // The last step counts even if rounding carries it just past the limit.
  const slack = (3 * Number.EPSILON * Math.max(Math.abs(base), Math.abs(limit))) / Math.abs(step);
  const steps = step === 0 ? limit - 1 : (limit - base) / step + slack;
  const count = Math.max(0, Math.floor(steps) + 1) || 0;
  const clamp = step > 0 ? Math.min : Math.max;
  return {
    shape: [1, count],
    count,
    entry: (k) => [0, k, step === 0 ? base : clamp(base + k * step, limit)],
  };
}

const LAYOUTS: readonly (readonly [RegExp, (header: Cursor) => Layout])[] = [
  [/^(bool|((float )?(complex )?|u?int\d+ )scalar)$/, scalar],
  [/^((float )?(complex )?|u?int\d+ |bool |null_)matrix$/, full],
  [/^sparse (complex |bool )?matrix$/, sparse],
  [/^(float )?(complex )?diagonal matrix$/, diagonal],
  [/^permutation matrix$/, permutation],
  [/^(double_)?range$/, range],
];

/** The variable of `type` at `header`, which moves past it; none if that type is not numeric. */
export function numericVariable(name: string, type: string, header: Cursor): Variable | undefined {
  const readLayout = LAYOUTS.find(([pattern]) => pattern.test(type))?.[1];
  if (!readLayout) return undefined;
  const { shape, count, entry } = readLayout(header);
  const cursor = header.fork();
  header.skipData();
  const field = type.includes("complex") ? "complex" : "real";
  const round = type.startsWith("float") ? Math.fround : Number;
  const value = (): number[] => cursor.value(name, field === "complex");
  function read(reading: Reading): SparseMatrix {
    const [rows, cols] = shape;
    const entries = new Entries({ rows, cols, field, count, line: cursor.line }, reading);
    for (let k = 0; k < count; k++) {
      reading.budget.step(1);
      const [i, j, re, im = 0] = entry(k, cursor, value);
      entries.addNonzero(i, j, round(re), round(im));
    }
    if (cursor.atData()) expected(`${count} entries in ${quote(name)}`, "more", cursor.line);
    return entries.finish();
  }
  return { name, shape, isSparse: [sparse, diagonal, permutation].includes(readLayout), read };
}
