// `R` has the pattern of the Cholesky factor of `AᴴA`, so QR shares the symbolic phase with it.

import { ArgumentRangeError } from "@favard/kernels";
import {
  asPermutation,
  type Csr,
  identityOrder,
  invertPermutation,
} from "@favard/kernels/internal-data";
import { intsAt, kernelsOf, withArena } from "@favard/kernels/internal-heap";
import { binary } from "../generated/analysis";
import { allocateInts, allocatePattern } from "../input/heap-arrays";
import type { Input } from "../input/input";
import type { Demand } from "../numeric/factor";
import { orderColumns } from "../ordering/column-degree";
import { graphOfPattern, symmetrize } from "../ordering/heap-graph";
import { type Analysis, analyzeGraph, type Ordering } from "../symbolic/analysis";
import { normalSteps } from "./normal";

/** The pattern of `AᴴA` is formed if that takes at most this many steps for each entry of `A`. */
const FORMING_STEPS = 64;

/** The fronts of `R`. The analysis answers for the pattern of `given`, which is `input` or its adjoint. */
export function analyzeColumns(input: Input, ordering: Ordering = "auto", given = input): Analysis {
  const { A, address, transpose, nnz } = input;
  const { rows, cols } = A;
  const { normalPattern, starPattern } = kernelsOf(binary);
  if (ordering === "rcm")
    throw new ArgumentRangeError("ordering", "one that orders columns", '"rcm"');
  const steps = normalSteps(A);
  return withArena((arena) => {
    if (ordering === "nested-dissection" || (ordering === "auto" && steps <= FORMING_STEPS * nnz)) {
      const S = allocatePattern(arena, cols, Math.min(steps, cols * cols));
      normalPattern({ A: address, T: transpose, cols, S, seenBy: allocateInts(arena, cols) });
      return analyzeGraph(given, graphOfPattern(arena, S, cols), ordering);
    }
    let order = identityOrder(cols);
    if (typeof ordering !== "string") order = asPermutation("ordering", ordering, cols);
    else if (ordering !== "natural") order = orderColumns(input);
    // Row `v` of the stars belongs to column `order[v]`.
    const stars = allocatePattern(arena, cols, nnz);
    const isTaken = allocateInts(arena, rows);
    starPattern({
      A: address,
      T: transpose,
      rows,
      cols,
      order: arena.store(order),
      S: stars,
      isTaken,
    });
    const S = symmetrize(arena, stars, cols, invertPermutation(order));
    return analyzeGraph(given, graphOfPattern(arena, S, cols, order), "natural");
  }).settle();
}

/** The rows of a matrix, grouped by the first of their columns in the order of elimination. */
export interface RowGroups {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** Groups the rows of `A`. Empty ones are left out. */
export function groupRows(
  { rows, cols, rowPointers, colIndices }: Csr,
  analysis: Analysis,
): RowGroups {
  const firsts = new Int32Array(rows).fill(cols);
  const starts = new Int32Array(cols + 2);
  withArena((arena) => {
    const columnOf = intsAt(analysis.layOut(arena).columnOf, cols);
    for (let i = 0; i < rows; i++) {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
        firsts[i] = Math.min(firsts[i], columnOf[colIndices[k]]);
      starts[firsts[i]]++;
    }
  });
  for (let j = 0; j <= cols; j++) starts[j + 1] += starts[j];
  const grouped = new Int32Array(rows);
  for (let i = rows - 1; i >= 0; i--) grouped[--starts[firsts[i]]] = i;
  return { starts, rows: grouped };
}

/** What the factorisation takes if no column is passed over, and the entries of its reflectors. */
export function demandOfQr(
  input: Input,
  analysis: Analysis,
  { starts }: RowGroups,
): Demand & { reflected: number } {
  const { fronts, largest, entries, rows } = analysis.cost;
  return withArena((arena) => {
    const tree = analysis.layOut(arena);
    const [firstColumn, firstBelow, rowStarts] = [
      tree.firstColumn,
      tree.firstBelow,
      tree.rowStarts,
    ].map((at) => intsAt(at, fronts + 1));
    const places = intsAt(tree.places, rows);
    const [passed, areas] = [new Int32Array(fronts), new Float64Array(fronts)];
    const steps = new Int32Array(largest);
    let [reflected, multiplications, records, live, peak] = [0, 0, 0, 0, 0];
    for (let f = 0; f < fronts; f++) {
      const pivots = firstColumn[f + 1] - firstColumn[f];
      const size = pivots + rowStarts[f + 1] - rowStarts[f];
      let freed = 0;
      for (let j = 0; j < size; j++)
        steps[j] = j < pivots ? starts[firstColumn[f] + j + 1] - starts[firstColumn[f] + j] : 0;
      for (let c = f - 1; c >= firstBelow[f]; c = firstBelow[c] - 1) {
        for (let k = 0; k < passed[c]; k++) steps[places[rowStarts[c] + k]]++;
        freed += areas[c];
      }
      let [height, rank] = [0, 0];
      for (let j = 0; j < size; j++) {
        height += steps[j];
        if (height === rank) continue;
        reflected += height - rank;
        multiplications += 2 * (height - rank++) * (size - j);
        if (j >= pivots) passed[f]++;
      }
      records += 4 * height + 60 * rank;
      areas[f] = (size + 8) * (height + 3) + 64;
      peak = Math.max(peak, live + areas[f] + 40 * (size + height));
      live += areas[f] - freed;
    }
    const { size, nnz, A } = input;
    const other = 2 * (size + 4) * nnz + 16 * A.rows;
    return {
      stored: size * (entries + reflected) + records,
      work: size * peak,
      other,
      multiplications,
      reflected,
    };
  });
}
