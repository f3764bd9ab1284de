// The matrices of the normal equations.
import type { Csr } from "@favard/kernels/internal-data";
import {
  allocate,
  kernelsOf,
  recordAt,
  type StoredMatrix,
  viewOf,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, Sparse } from "../generated/analysis";
import { allocateInts, allocatePattern } from "../input/heap-arrays";
import type { Input } from "../input/input";
import { entriesOf } from "../ordering/heap-graph";

function copyOut(M: StoredMatrix): Csr {
  const { rowPointers, colIndices, data, ...shape } = viewOf(M);
  return {
    ...shape,
    rowPointers: rowPointers.slice(),
    colIndices: colIndices.slice(),
    data: data.slice(),
  };
}

/** The multiplications that forming `AᴴA` takes. */
export function normalSteps({ rows, rowPointers }: Csr): number {
  let steps = 0;
  for (let i = 0; i < rows; i++) steps += (rowPointers[i + 1] - rowPointers[i]) ** 2;
  return steps;
}

/** `Aᴴ` */
export function adjointMatrix({ A, transpose, nnz }: Input): Csr {
  const T = copyOut({ rows: A.cols, cols: A.rows, field: A.field, nnz, address: transpose });
  for (let k = 1; A.field === "complex" && k < T.data.length; k += 2) T.data[k] = 0 - T.data[k];
  return T;
}

/** `AᴴA` */
export function normalMatrix({ A, address, transpose: T, size }: Input): Csr {
  const { cols, field } = A;
  const { normalPattern, normalValues, transpose } = kernelsOf(binary);
  return withArena((arena) => {
    const S = allocatePattern(arena, cols, Math.min(normalSteps(A), cols * cols));
    normalPattern({ A: address, T, cols, S, seenBy: allocateInts(arena, cols) });
    const nnz = entriesOf(S, cols);
    const N = arena.record(Sparse, { ...recordAt(Sparse, S), values: arena.allocate(size * nnz) });
    normalValues({ A: address, T, cols, size, N, sums: arena.allocate(size * cols) });
    // Transposing sorts the rows.
    const sorted = allocate(arena, { rows: cols, cols, field, nnz });
    transpose({ A: N, rows: cols, cols, size, T: sorted.address });
    return copyOut(sorted);
  });
}
