import type { SparseMatrix } from "@favard/kernels";
import type { Pattern } from "../state";

const CELLS = 128;
/** The shade of a cell with one entry, which must still be seen. */
const LIGHTEST = 0.45;

/** Counts the entries of `A` in at most `CELLS` by `CELLS` cells. */
export function patternOf({ rows, cols, rowPointers, colIndices }: SparseMatrix): Pattern {
  const [width, height] = [Math.min(cols, CELLS), Math.min(rows, CELLS)];
  const counts = new Float32Array(width * height);
  for (let i = 0; i < rows; i++) {
    const first = Math.floor((i * height) / rows) * width;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
      counts[first + Math.floor((colIndices[k] * width) / cols)]++;
  }
  const fullest = Math.log1p(Math.max(...counts));
  const shade = (count: number): number =>
    LIGHTEST + ((1 - LIGHTEST) * Math.log1p(count)) / fullest;
  return { width, height, shades: counts.map((count) => count && shade(count)) };
}
