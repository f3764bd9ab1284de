// The numeric phase of Cholesky, LDLᵀ and LU; `assembly/numeric/multifrontal.ts` does the work.

import { FactorizationError, type Field } from "@favard/kernels";
import { invertPermutation } from "@favard/kernels/internal-data";
import {
  type Arena,
  entryBytes,
  intsAt,
  NOWHERE,
  recordAt,
  withArena,
} from "@favard/kernels/internal-heap";
import { Factorization } from "../generated/real";
import { gather } from "../input/heap-arrays";
import type { Input } from "../input/input";
import type { Scaling } from "../scaling/equilibrate";
import type { Analysis, TreeLayout } from "../symbolic/analysis";
import { bytesOf, computeFactor, type Demand, type Entry, type Factor, kernelsFor } from "./factor";

/** In the order of the kernels' numbers for them. */
export const KINDS = ["sparseCholesky", "sparseLdl", "sparseLu"] as const;

/** One of the three eliminations. */
export type Elimination = (typeof KINDS)[number];

/** How to eliminate. */
export interface Rules extends Scaling {
  readonly name: Elimination;
  readonly entry: Entry;
  readonly isHermitian: boolean;
  /** A pivot is at least this share of the largest entry in its column. */
  readonly threshold: number;
  /** A column that is no larger than this counts as zero. Without it, one that is lost in rounding does. */
  readonly negligible?: number;
  /** For each column of the tree, a further size up to which a column of its front counts as zero. */
  readonly floors?: Float64Array;
  /** Row `matching[j]` starts with its entry in column `j` on the diagonal. */
  readonly matching?: Int32Array;
}

/** A factor, and what was met on the way. */
export interface Eliminated extends Factor {
  readonly nnz: number;
  readonly zeroPivots: number;
  readonly rules: Rules;
}

/** The spacing of the numbers near 1 in a type of entry. */
export function epsilonOf(entry: Entry): number {
  return entry.precision === "single" ? 2 ** -23 : Number.EPSILON;
}

/** A scaled entry is lost in rounding up to this many units, plus the second times the root of the terms behind it. */
const LOST = 64;
const LOST_GROWTH = 16;

/** What the cost of an elimination needs to know of a matrix, which a plan must not keep alive. */
export interface Shape {
  readonly field: Field;
  readonly nnz: number;
}

/** The `Shape` of `input`. */
export function shapeOf({ A, nnz }: Input): Shape {
  return { field: A.field, nnz };
}

/** What an elimination takes. */
export function demandOf(
  name: Elimination,
  shape: Shape,
  { cost }: Analysis,
  entry: Entry,
): Demand {
  const copies = name === "sparseLu" ? 2 : 1;
  return {
    stored: copies * cost.entries * bytesOf(entry),
    work: (copies === 2 ? cost.generalPeak : cost.symmetricPeak) * bytesOf(entry),
    // The matrix, its graph, and for LU its transpose.
    other: copies * (entryBytes(shape.field) + 8) * shape.nnz,
    multiplications: copies * cost.multiplications,
  };
}

function failureOf(name: Elimination, row: number, pivot: number): FactorizationError {
  if (!Number.isFinite(pivot))
    return new FactorizationError(`${name}: the factors overflow by row ${row}`, row);
  const value = `${Number(pivot.toPrecision(3))}${pivot > 0 ? ", which is lost in rounding" : ""}`;
  return new FactorizationError(
    `${name}: the matrix is not positive definite: the pivot in row ${row} is ${value}`,
    row,
  );
}

/** The fields of a job that say how to eliminate. */
export function describeRules(
  arena: Arena,
  tree: TreeLayout,
  { name, entry, isHermitian, threshold, negligible, floors, rowScales, colScales }: Rules,
  rowOrder: Int32Array | undefined,
): Omit<
  Factorization,
  "team" | "tree" | "A" | "transposed" | "factor" | "waiting" | "progress" | "maps"
> {
  const epsilon = epsilonOf(entry);
  // In single precision that rule would take true pivots for zeros.
  const lost =
    entry.precision === "single" ? [4 * epsilon, 0] : [LOST * epsilon, LOST_GROWTH * epsilon];
  const [zero, growth] = negligible === undefined ? lost : [negligible, 0];
  const scales = arena.store(rowScales);
  return {
    ...{ threshold, negligible: zero, growth, allowsZero: negligible === undefined },
    ...{ kind: KINDS.indexOf(name), isHermitian, failedFront: tree.count },
    rowOrder: rowOrder ? arena.store(rowOrder) : tree.unknowns,
    rowOf: rowOrder ? arena.store(invertPermutation(rowOrder)) : tree.columnOf,
    floors: floors ? arena.store(floors) : NOWHERE,
    rowScales: scales,
    colScales: colScales === rowScales ? scales : arena.store(colScales),
  };
}

/** Factors `input`, whose pattern `analysis` covers. See `computeFactor` for `keepsRoom`. */
export function eliminate(
  input: Input,
  analysis: Analysis,
  rules: Rules,
  keepsRoom: boolean,
): Eliminated {
  const { name, entry, isHermitian, matching, rowScales, colScales } = rules;
  const n = analysis.order;
  const isLu = name === "sparseLu";
  const rowOrder =
    matching && withArena((arena) => gather(matching, intsAt(analysis.layOut(arena).unknowns, n)));
  const transposed = isLu ? input.transpose : NOWHERE;
  const { storage, report } = computeFactor(
    analysis,
    demandOf(name, shapeOf(input), analysis, entry),
    kernelsFor(entry).factor,
    (arena, tree) => ({
      ...describeRules(arena, tree, rules, rowOrder),
      A: input.address,
      transposed,
    }),
    (record, tree) => {
      const { entries, failedPivot, failedFront, failedColumn, zeroPivots } = recordAt(
        Factorization,
        record,
      );
      if (failedFront === analysis.cost.fronts)
        return { nnz: isLu ? 2 * entries - n : entries, zeroPivots };
      const row = (rowOrder ?? intsAt(tree.unknowns, n))[failedColumn];
      throw failureOf(name, row, failedPivot / rowScales[row] / rowScales[row]);
    },
    keepsRoom,
  );
  return {
    rules,
    analysis,
    storage,
    entry,
    isHermitian,
    rowOrder,
    rowScales,
    colScales,
    ...report,
  };
}
