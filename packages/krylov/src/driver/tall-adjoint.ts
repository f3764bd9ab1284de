import type { Operator } from "@favard/kernels";
import { asCsr, isSparseMatrix, rowOfEntries } from "@favard/kernels/internal-data";
import { kernelsOf } from "@favard/kernels/internal-heap";
import type { Apply, VectorSpace } from "@favard/kernels/internal-spaces";
import { binary } from "../generated/tall";

/** From this many rows on, a vector outgrows a core's own cache. */
const LONG = 2 ** 18;
/** A band has this many entries for each column, so that clearing and adding its sum costs little. */
const BAND_DEPTH = 6;
const [LEAST_BANDS, MOST_BANDS] = [4, 32];

/**
 * The adjoint of a large, tall, real matrix, if `A` is one. Its transpose would read a long vector at
 * random. Here each band of rows reads its part in order, and adds into a short vector of its own.
 * The bands depend on the matrix alone, and so the result does not depend on the threads.
 */
export function layOutTallAdjoint(A: Operator, space: VectorSpace): Apply | undefined {
  if (!isSparseMatrix(A) || space.field !== "real" || A.rows < Math.max(LONG, 4 * A.cols)) return;
  const depth = Math.min(A.nnz / (BAND_DEPTH * A.cols), MOST_BANDS);
  if (depth < LEAST_BANDS) return;
  const bands = 2 ** Math.floor(Math.log2(depth));
  const csr = asCsr("A", A);
  const [rows, columns, values] = [rowOfEntries(csr), csr.colIndices, csr.data].map((array) =>
    space.arena.store(array),
  );
  const sums = space.vectors(bands);
  const ones = sums.map(() => 1);
  const starts = Uint32Array.from({ length: bands + 1 }, (_, band) => (band * A.nnz) / bands);
  const lists = {
    cuts: space.arena.store(starts),
    sums: space.arena.store(Uint32Array.from(sums)),
  };
  const { batch } = space;
  const { sumBands } = kernelsOf(binary);
  return (x, y) => {
    batch.finish();
    batch.add(sumBands, { rows, columns, values, length: A.cols, x, ...lists }, bands, 3 * A.nnz);
    batch.runTeam();
    space.combine(ones, sums, y);
  };
}
