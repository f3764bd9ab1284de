// Entries of the inverse from a symmetric factor; `assembly/columns/invert.ts` does the work.

import { arithmeticOf, type Csr, rowOfEntries } from "@favard/kernels/internal-data";
import {
  doublesAt,
  entryBytes,
  runInRegion,
  teamSize,
  withArena,
} from "@favard/kernels/internal-heap";
import { Sparse } from "../generated/analysis";
import { allocateInts } from "../input/heap-arrays";
import type { ColumnStore } from "./store";

/** The entries of `A⁻¹` at the places of `pattern`, which the factor covers. */
export function invertOn(store: ColumnStore, pattern: Omit<Csr, "data">): Float64Array {
  const { order, field, stepOf, isHermitian } = store;
  const { colIndices } = pattern;
  const { width } = arithmeticOf(field);
  const rowOf = rowOfEntries(pattern as Csr);
  const nnz = rowOf.length;
  // Each entry is found in the column of its earlier step.
  const starts = new Int32Array(order + 1);
  for (let k = 0; k < nnz; k++) starts[Math.min(stepOf[rowOf[k]], stepOf[colIndices[k]])]++;
  for (let j = 0; j < order; j++) starts[j + 1] += starts[j];
  const [slots, rows] = [new Int32Array(nnz), new Int32Array(nnz)];
  for (let k = 0; k < nnz; k++) {
    const [p, q] = [stepOf[rowOf[k]], stepOf[colIndices[k]]];
    slots[k] = --starts[Math.min(p, q)];
    rows[slots[k]] = Math.max(p, q);
  }
  const [longest, work] = store.read(({ starts, ends }) => {
    let [most, squares] = [0, 0];
    for (let j = 0; j < order; j++) {
      most = Math.max(most, ends[j] - starts[j]);
      squares += (ends[j] - starts[j]) ** 2;
    }
    return [most, squares / 8];
  });

  return withArena((arena) => {
    const values = arena.allocate(entryBytes(field) * nnz);
    const wanted = arena.record(Sparse, {
      starts: arena.store(starts),
      columns: arena.store(rows),
      values,
    });
    const [heads, fronts, children, places] = [0, 1, 2, 3].map(() => allocateInts(arena, order));
    const job = { columns: store.layOut(arena).address, wanted, heads, fronts, children, places };
    const least = entryBytes(field) * (longest + 48) ** 2;
    const needs = { least, wanted: 6 * least + 2 ** 20, size: teamSize(work) };
    runInRegion(needs, () => ({ kernel: store.kernels.invert, job, work }));
    const [found, data] = [doublesAt(values, width * nnz), new Float64Array(width * nnz)];
    for (let k = 0; k < nnz; k++) {
      data[width * k] = found[width * slots[k]];
      if (width === 1) continue;
      // The columns are those of the transposed matrix.
      const isMirrored = isHermitian && stepOf[rowOf[k]] > stepOf[colIndices[k]];
      data[2 * k + 1] = (isMirrored ? -1 : 1) * found[2 * slots[k] + 1];
    }
    return data;
  });
}
