import { invert } from "@favard/direct/internal";
import { findEntry } from "@favard/kernels/internal-data";
import { type Address, doublesAt, type Shelf, withArena } from "@favard/kernels/internal-heap";
import { invertInPlace, NULL_PIVOT } from "../blocks/diagonal";
import { type BlockMatrix, describeBlocks, expandBlocks } from "../blocks/matrix";
import { EXACT, packStored } from "../blocks/packed";
import type { PackedSolver } from "./cycle";

/** Up to this order a dense inverse is quicker to make than a sparse factorisation. */
const DENSE_ORDER = 320;

function invertDensely(
  A: BlockMatrix,
  sizes: Address,
  pivots: boolean,
  shelf: Shelf,
): PackedSolver {
  const { rows: n, rowPointers, colIndices, data } = expandBlocks(A);
  const inverse = withArena((arena) => {
    const values = arena.zeros(8 * n * n);
    const dense = doublesAt(values, n * n);
    // By rows, so that it is the same as n rows of one long block each.
    for (let i = 0; i < n; i++) {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
        dense[i * n + colIndices[k]] = data[k];
    }
    invertInPlace({ address: values, rows: 1, height: n }, sizes, pivots);
    const pointers = arena.store(Uint32Array.from({ length: n + 1 }, (_, i) => i));
    const columns = arena.zeros(4 * n);
    const shape = { rows: n, cols: 1, height: 1, width: n, blocks: n };
    return packStored(arena, describeBlocks(arena, { ...shape, pointers, columns, values }), {
      ...EXACT,
      shelf,
    });
  });
  return (space) => {
    const step = inverse(space.arena);
    return (x, y) => step({ x, y });
  };
}

/** The exact solver of the last level, which may be singular, and the numbers that it stores. */
export function solveCoarsest(
  A: BlockMatrix,
  sizes: Address,
  isHermitian: boolean,
  shelf: Shelf,
): { coarsest: PackedSolver; stored: number } {
  const n = A.rows * A.height;
  // Across processes, one has the whole level.
  if (n === 0) return { coarsest: () => () => {}, stored: 0 };
  if (n <= DENSE_ORDER)
    return { coarsest: invertDensely(A, sizes, !isHermitian, shelf), stored: n * n };
  const C = expandBlocks(A);
  // Rounding errors would otherwise decide the sign of a singular matrix's last pivot.
  for (const [i, size] of doublesAt(sizes, n).entries()) {
    const k = findEntry(C, i, i);
    if (k >= 0) C.data[k] = size > 0 ? C.data[k] + NULL_PIVOT * size : C.data[k] || 1;
  }
  const { layOut, nnz } = invert("amg", C, { scaling: "equilibrate", zeroPivots: "replace" });
  return { coarsest: (space) => layOut(space, space, false), stored: nnz };
}
