// Outer products added to a factor by columns; `assembly/columns/modify.ts` does the work.

import { arithmeticOf } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  entryBytes,
  recordAt,
  withArena,
} from "@favard/kernels/internal-heap";
import { Backup, Columns, Modification } from "../generated/columns";
import { allocateInts } from "../input/heap-arrays";
import type { ColumnLayout, ColumnStore } from "./store";

/** One column `w` of `W`, in the field of the factor. */
export interface Term {
  readonly unknowns: Int32Array;
  readonly values: Float64Array;
}

/** Without pivoting, an indefinite factor may lose this factor in accuracy to one change. */
const MOST_GROWTH = 2 ** 10;
/** A definite matrix is lost in rounding once its determinant has shrunk to this many units, times the root of its order. */
const LOST = 16;

/** The record for adding `sign · w wᴴ`. The factor is that of `Aᵀ`, so it takes the conjugate of `w`. */
function describe(
  arena: Arena,
  store: ColumnStore,
  { unknowns, values }: Term,
  fields: Omit<Modification, "count" | "rows" | "values">,
): { modification: Address; first: number } {
  const { width } = arithmeticOf(store.field);
  const steps = unknowns.map((i) => store.stepOf[i]);
  const order = steps.map((_, k) => k).sort((p, q) => steps[p] - steps[q]);
  const sorted = values.map(
    (_, k) => (k % width ? -1 : 1) * values[width * order[Math.floor(k / width)] + (k % width)],
  );
  const own = { count: steps.length, rows: arena.store(steps.sort()), values: arena.store(sorted) };
  return { modification: arena.record(Modification, { ...fields, ...own }), first: steps[0] };
}

/** Copies the columns on the paths from `firsts`. What it returns puts them back. */
function save(
  arena: Arena,
  store: ColumnStore,
  { address, marks }: ColumnLayout,
  firsts: number[],
): () => void {
  const { list, copy } = store.kernels;
  const backup = arena.record(Backup, {
    columns: address,
    marks,
    list: allocateInts(arena, store.order),
  });
  const entries = firsts.reduce((sum, first) => sum + list({ backup, first }), 0);
  const saved = arena.allocate(entryBytes(store.field) * entries);
  copy({ backup, saved, restores: false });
  return () => copy({ backup, saved, restores: true });
}

/**
 * Makes `store` the factor of `A + sign · Σ w wᴴ`. Returns `"done"`; or `"full"` if the fill needs more room, and
 * then the call `isResumed` on a larger copy; or the unknown whose pivot refused the change. A refusal spoils
 * the factor, unless it `isDefinite`.
 */
export function modifyColumns(
  store: ColumnStore,
  terms: readonly Term[],
  sign: number,
  isDefinite: boolean,
  isResumed: boolean,
): "done" | "full" | number {
  return withArena((arena) => {
    const { order, kernels } = store;
    const layout = store.layOut(arena);
    const [work, spare] = [0, 1].map(() => arena.allocate(entryBytes(store.field) * order));
    const mostGrowth = isDefinite ? 1 / (LOST * Number.EPSILON * Math.sqrt(order)) : MOST_GROWTH;
    const fields = { sign, mostGrowth, isDefinite, columns: layout.address, work, spare };
    const jobs = terms.map((term) => describe(arena, store, term, fields));
    for (const { modification } of jobs) {
      const added = kernels.fill({ modification, isResumed });
      store.used = recordAt(Columns, layout.address).used;
      if (added < 0) {
        store.recount();
        return "full";
      }
      store.entries += added;
    }
    // One subtraction can be tried before it is made. Several depend on each other, and so need a way back.
    const mayFail = isDefinite && sign < 0;
    if (mayFail && jobs.length === 1) {
      const refused = kernels.change({ modification: jobs[0].modification, isTrial: true });
      if (refused >= 0) return store.unknowns[refused];
    }
    const firsts = jobs.map(({ first }) => first);
    const restore = mayFail && jobs.length > 1 ? save(arena, store, layout, firsts) : undefined;
    for (const { modification } of jobs) {
      const refused = kernels.change({ modification, isTrial: false });
      if (refused < 0) continue;
      restore?.();
      return store.unknowns[refused];
    }
    return "done";
  });
}
