import { type Built, invert, renumbered } from "@favard/direct/internal";
import {
  arithmeticOf,
  type Csr,
  filterCsr,
  identityOrder,
  permuteCsr,
  RowWriter,
  sortRows,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { inSequence, productWith, selection, solveWith } from "@favard/kernels/internal-spaces";
import { eliminateRows } from "../incomplete/row-elimination";
import { between } from "../sparse/parts";

/** Blocks are factored in their own order, which for larger ones could cause too much fill. */
const MAX_BLOCK = 512;

/** The ends of the smallest diagonal blocks with which `T` is block lower triangular. */
function findBlocks({ rows, rowPointers, colIndices }: Csr): number[] | undefined {
  const ends: number[] = [];
  for (let i = 0, reach = 0; i < rows; i++) {
    if (rowPointers[i + 1] > rowPointers[i]) {
      reach = Math.max(reach, colIndices[rowPointers[i + 1] - 1]);
    }
    if (reach - (ends.at(-1) ?? 0) >= MAX_BLOCK) return undefined;
    if (reach <= i) ends.push(i + 1);
  }
  return ends;
}

/**
 * Block forward substitution as one triangular solve of twice the order. With `L U` a diagonal
 * block, its unknowns are `z = U x` in order, and then `x` in reverse.
 */
function substituteBlocks(name: string, T: Csr, ends: readonly number[]): Built {
  const n = T.rows;
  const startOf = new Int32Array(n);
  for (const [b, end] of ends.entries()) startOf.fill(ends[b - 1] ?? 0, ends[b - 1] ?? 0, end);
  const blocks = filterCsr(T, (i, j) => j >= startOf[i]);
  const { L, U, colOrder } = eliminateRows(name, blocks, { pivotThreshold: 0.1 });
  const zAt = startOf.map((start, i) => start + i);
  const xAt = new Int32Array(n);
  const S = new RowWriter(2 * n, 2 * n, T.field, T.colIndices.length + 2 * n);
  const units = new Float64Array(4);
  arithmeticOf(T.field).set(units, 0, 1);
  arithmeticOf(T.field).set(units, 1, -1);
  for (const end of ends) {
    const start = startOf[end - 1];
    for (let i = start; i < end; i++) {
      for (let k = T.rowPointers[i]; k < T.rowPointers[i + 1] && T.colIndices[k] < start; k++) {
        S.push(xAt[T.colIndices[k]], T.data, k);
      }
      for (let k = L.rowPointers[i]; k < L.rowPointers[i + 1]; k++) {
        S.push(zAt[L.colIndices[k]], L.data, k);
      }
      S.endRow();
    }
    for (let i = end - 1; i >= start; i--) {
      xAt[colOrder[i]] = 2 * end - 1 - (i - start);
      S.push(zAt[i], units, 1);
      for (let k = U.rowPointers[i]; k < U.rowPointers[i + 1]; k++) {
        S.push(xAt[colOrder[U.colIndices[k]]], U.data, k);
      }
      S.push(xAt[colOrder[i]], units, 0);
      S.endRow();
    }
  }
  const sweep = solveWith(sortRows(S.finish()), { part: "lower", unit: false });
  const spread = transposeCsr({ ...selection(zAt), cols: 2 * n });
  const layOut = between(spread, sweep, { ...selection(xAt), cols: 2 * n });
  return { nnz: S.size - 2 * n, layOut };
}

/** The inverse of one part of a splitting: by substitution if it is block triangular, or by LU. */
export function invertPart(name: string, T: Csr): Built {
  const ends = findBlocks(T);
  if (ends) return substituteBlocks(name, T, ends);
  const reversal = identityOrder(T.rows).reverse();
  const mirrored = permuteCsr(T, reversal, reversal);
  const mirroredEnds = findBlocks(mirrored);
  if (!mirroredEnds) return invert(name, T);
  try {
    const { nnz, layOut } = substituteBlocks(name, mirrored, mirroredEnds);
    const mirror = productWith(selection(reversal));
    return { nnz, layOut: inSequence(mirror, layOut, mirror) };
  } catch (error) {
    throw renumbered(error, reversal);
  }
}
