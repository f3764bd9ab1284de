import { getThreads } from "@favard/kernels";
import {
  type Address,
  type Arena,
  kernelsOf,
  past,
  withArena,
  wordsAt,
} from "@favard/kernels/internal-heap";
import { binary, Row, Workspace } from "../generated/blocks";
import { runJob } from "./jobs";
import { allocateBlocks, type BlockMatrix, entriesOf, longestRow } from "./matrix";

/** Further threads wait for one of these, so that memory does not grow with their number. */
const MOST_WORKSPACES = 16;
/** Bounds on the bytes of a pool. Its counter must not overflow, though every chunk overshoots it. */
const [LEAST_POOL, LARGEST_POOL] = [2 ** 21, 2 ** 29];

/** What one thread needs for a row of `R A` and one of `R A P`; `assembly/blocks/product.ts` says what. */
function allocateWorkspace(arena: Arena, R: BlockMatrix, P: BlockMatrix, longest: number): Address {
  const isScalar = R.height * R.width === 1;
  const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);
  const rows = [
    { cols: P.rows, length: Math.min(P.rows, longest), bytes: 8 * R.height * P.height },
    { cols: P.cols, length: P.cols, bytes: 8 * R.height * P.width },
  ];
  const zeroBytes = rows.reduce((sum, { cols }) => sum + padded((isScalar ? 9 : 4) * cols), 0);
  const zeros = arena.allocate(zeroBytes);
  let next = zeros;
  const [inner, outer] = rows.map(({ cols, length, bytes }) => {
    const values = isScalar ? next : arena.allocate(length * bytes);
    const marks = isScalar ? past(next, 8 * cols) : next;
    next = past(next, padded((isScalar ? 9 : 4) * cols));
    return arena.record(Row, { list: arena.allocate(4 * length + 4), marks, values });
  });
  return arena.record(Workspace, { zeros, zeroBytes, inner, outer });
}

/** `R A P` in `arena`, on all threads. The blocks of `R` have the shape of those of `Pᵀ`. */
export function tripleProduct(
  arena: Arena,
  R: BlockMatrix,
  A: BlockMatrix,
  P: BlockMatrix,
): BlockMatrix {
  const { rows } = R;
  const counts = arena.allocate(4 * rows + 4);
  const longest = longestRow(R) * longestRow(A);
  return withArena((scratch) => {
    const length = Math.min(getThreads(), MOST_WORKSPACES);
    const table = scratch.store(
      Uint32Array.from({ length }, () => allocateWorkspace(scratch, R, P, longest)),
    );
    const addresses = scratch.zeros(4 * rows);
    const taken = scratch.allocate(4);
    const work = (4 * entriesOf(R) * entriesOf(A)) / (A.rows * A.height || 1);
    const fixed = { R: R.address, A: A.address, P: P.address, addresses, lengths: counts, taken };
    for (let wanted = 3 * entriesOf(A) + LEAST_POOL, isFull = true; isFull; wanted *= 2) {
      const bytes = Math.min(wanted, LARGEST_POOL);
      const memory = {
        workspaces: table,
        workspaceCount: length,
        pool: scratch.allocate(bytes),
        poolBytes: bytes,
      };
      wordsAt(taken, 1)[0] = 0;
      isFull = runJob(kernelsOf(binary).multiplyRows, { ...fixed, ...memory }, { rows, work }) > 0;
    }
    const C = allocateBlocks(
      arena,
      { rows, cols: P.cols, height: R.height, width: P.width },
      counts,
    );
    runJob(
      kernelsOf(binary).collectRows,
      { result: C.address, addresses },
      { rows, work: 3 * entriesOf(C) },
    );
    return C;
  });
}
