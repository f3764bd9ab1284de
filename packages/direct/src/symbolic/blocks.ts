// Block triangular form: once rows and columns are permuted, only the diagonal blocks need be factored.
import { type Csr, filterCsr, invertPermutation, type Traits } from "@favard/kernels/internal-data";
import { intsAt, kernelsOf, withArena } from "@favard/kernels/internal-heap";
import { binary } from "../generated/analysis";
import { allocateInts, gather, storeIdentity } from "../input/heap-arrays";
import type { Input } from "../input/input";

/** The diagonal blocks. A row has entries only in its own block and in earlier ones. */
export interface Blocks {
  readonly count: number;
  /** The block of each column, and of each row. */
  readonly ofColumn: Int32Array;
  readonly ofRow: Int32Array;
  /** The entries outside the blocks. */
  readonly tied: number;
  /** The entries and the order of the block with the most entries. */
  readonly largest: { readonly nnz: number; readonly order: number };
}

/** The entries of a matrix outside its diagonal blocks, and the block of each column. */
export interface Ties {
  readonly entries: Csr;
  readonly blockOf: Int32Array;
}

/** Blocks are solved one after another, which does not pay if the largest has more than this share of the entries. */
const DOMINANT = 0.8;

/** The blocks with the rows in their own order, which a planner asks for before the factorisation does. */
const unmatched = /* @__PURE__ */ new WeakMap<Traits, Blocks | undefined>();

/** The blocks of the matrix that has the rows of `input` in `rowOrder`, unless they would save little. */
export function findBlocks(input: Input, rowOrder?: Int32Array): Blocks | undefined {
  if (rowOrder) return searchBlocks(input, rowOrder);
  if (!unmatched.has(input.traits)) unmatched.set(input.traits, searchBlocks(input));
  return unmatched.get(input.traits);
}

function searchBlocks({ A, address, nnz }: Input, rowOrder?: Int32Array): Blocks | undefined {
  const { rows: n, rowPointers, colIndices } = A;
  const [count, ofColumn] = withArena((arena) => {
    const order = rowOrder ? arena.store(rowOrder) : storeIdentity(arena, n);
    const [blockOf, work] = [allocateInts(arena, n), allocateInts(arena, 6 * n + 30)];
    const found = kernelsOf(binary).findBlocks({ A: address, n, rowOrder: order, blockOf, work });
    return [found, intsAt(blockOf, n).slice()] as const;
  });
  if (count < 2) return undefined;
  const ofRow = rowOrder ? gather(ofColumn, invertPermutation(rowOrder)) : ofColumn;
  const sizes = new Int32Array(count);
  function countInside(i: number): void {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
      sizes[ofRow[i]] += Number(ofColumn[colIndices[k]] === ofRow[i]);
  }
  for (let i = 0; i < n; i++) countInside(i);
  let [tied, largest] = [nnz, 0];
  for (let block = 0; block < count; block++) {
    tied -= sizes[block];
    largest = Math.max(largest, sizes[block]);
  }
  if (tied === 0 || largest > DOMINANT * nnz) return undefined;
  const widest = sizes.indexOf(largest);
  const order = count === n ? 1 : ofColumn.filter((block) => block === widest).length;
  return { count, ofColumn, ofRow, tied, largest: { nnz: largest, order } };
}

/** The entries of `A` that lie in `blocks`. */
export function insideBlocks(A: Csr, { ofRow, ofColumn }: Blocks): Csr {
  return filterCsr(A, (i, j) => ofRow[i] === ofColumn[j]);
}

/** `A` in two parts. */
export function splitBlocks(A: Csr, blocks: Blocks): { inside: Csr; ties: Ties } {
  const { ofRow, ofColumn } = blocks;
  const entries = filterCsr(A, (i, j) => ofRow[i] !== ofColumn[j]);
  return { inside: insideBlocks(A, blocks), ties: { entries, blockOf: ofColumn } };
}
