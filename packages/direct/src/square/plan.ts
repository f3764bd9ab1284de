// From the analysis of a square matrix to its factors: flat ones if they pay and their pivots hold, and else fronts.

import { ArgumentRangeError, type Field, isFavardError } from "@favard/kernels";
import { type FlatParts, flatParts } from "../flat/factor";
import { allowanceFor, entriesOn, type FlatShape, stepsOf, traceShape } from "../flat/shape";
import { gather } from "../input/heap-arrays";
import { type Input, withInput } from "../input/input";
import {
  demandOf,
  type Eliminated,
  type Elimination,
  eliminate,
  type Rules,
  type Shape,
} from "../numeric/eliminate";
import { checkMemory, type Entry, memoryOf, pivotsOf } from "../numeric/factor";
import { doubtfulPivot, eliminateWarily, seemsSingular } from "../numeric/lost-pivots";
import { frontParts } from "../numeric/parts";
import { MOST_GROWTH } from "../numeric/refill";
import { asPlan, type Plan } from "../result/factorization";
import type { Parts } from "../result/parts";
import type { Pivots } from "../result/pivots";
import type { Analysis } from "../symbolic/analysis";
import { type Blocks, splitBlocks } from "../symbolic/blocks";
import type { EliminationOptions } from "./options";

/** A plan for a square matrix. */
export interface SquarePlan extends Plan {
  renew(input: Input): SquarePlan;
  /** The same plan in another precision. */
  inPrecision(precision: EliminationOptions["precision"]): SquarePlan;
}

/** What a method has decided. */
export interface Design {
  readonly name: Elimination;
  readonly shape: Shape;
  readonly analysis: Analysis;
  readonly matching?: Rules["matching"];
  /** If only these are to be factored; the analysis is theirs. */
  readonly blocks?: Blocks;
  /** Whether most entries have no mirror, so that fronts hold many zeros. */
  readonly isLopsided?: boolean;
  /** Whether the rules rest on the size of the values, which must then be measured each time. */
  readonly isUnscaled?: boolean;
  rulesOf(input: Input, entry: Entry): Omit<Rules, "name" | "entry">;
  /** The design for other values, without blocks if they must be factored `whole`. */
  renew(input: Input, whole?: boolean): Design;
}

/** Up to this many entries, the pivots that fronts have found are given to a flat factor at once. */
const SMALL = 2 ** 15;

/** The entries of the fronts, if no pivot is put off. */
function expectedEntries({ name, analysis: { cost, order }, blocks }: Design): number {
  return name === "sparseLu" ? 2 * cost.entries - order + (blocks?.tied ?? 0) : cost.entries;
}

function entryOf(field: Field, { precision = "double" }: EliminationOptions): Entry {
  if (precision === "double" || field === "real") return { field, precision };
  throw new ArgumentRangeError("precision", '"double" for a complex matrix', '"single"');
}

/** The pattern of flat factors, if those are cheap. Their `pivots` are by default the ones that the analysis expects. */
function flatShapeOf(
  input: Input,
  design: Design,
  { precision }: EliminationOptions,
  pivots?: () => Pivots,
): FlatShape | undefined {
  const { name, analysis, matching, blocks, isUnscaled, isLopsided = false } = design;
  const isSymmetric = name !== "sparseLu";
  if (
    precision === "single" ||
    isUnscaled ||
    (isSymmetric && !input.traits.pattern.hasSymmetricPattern)
  )
    return undefined;
  const allowance = allowanceFor(analysis.cost, input.nnz, isLopsided);
  if (!allowance) return undefined;
  const found = pivots?.();
  const columns = found?.columns ?? analysis.unknowns();
  const rows = found?.rows ?? (matching ? gather(matching, columns) : columns);
  const shape = traceShape(input, stepsOf(rows, columns, blocks), isSymmetric, allowance);
  // Pivots that cost much fill are not kept: fronts find better ones as soon as the values allow.
  return shape && entriesOn(shape) <= MOST_GROWTH * expectedEntries(design) ? shape : undefined;
}

/** Flat factors, if they are cheap, fit in memory, and are stable. */
function tryFlat(
  input: Input,
  rules: Rules,
  shapeOf: () => FlatShape | undefined,
): FlatParts | undefined {
  try {
    const shape = shapeOf();
    return shape && flatParts(input, shape, rules);
  } catch (error) {
    if (isFavardError(error) && error.code === "FAVARD_MEMORY") return undefined;
    throw error;
  }
}

function byFronts(
  input: Input,
  { analysis, blocks }: Design,
  rules: Rules,
  keepsRoom: boolean,
  isWary: boolean,
): Eliminated {
  const run = isWary ? eliminateWarily : eliminate;
  if (!blocks) return run(input, analysis, rules, keepsRoom);
  const { inside, ties } = splitBlocks(input.A, blocks);
  const factor = withInput(inside, (own) => run(own, analysis, rules, false));
  return { ...factor, ties, nnz: factor.nnz + ties.entries.colIndices.length };
}

function compute(
  input: Input,
  design: Design,
  options: EliminationOptions,
  isLooping: boolean,
  isWary: boolean,
): Parts {
  const { name, analysis, blocks } = design;
  const entry = entryOf(input.A.field, options);
  checkMemory(name, analysis, demandOf(name, design.shape, analysis, entry), options.maxMemory);
  const rules = { name, entry, matching: design.matching, ...design.rulesOf(input, entry) };
  const flat = tryFlat(input, rules, () => flatShapeOf(input, design, options));
  // Only fronts can tell a lost pivot from a small one. Single precision would lose true ones.
  // LU that replaces its zeros is there to solve, which it does best by keeping every pivot that it can.
  const keepsAll = name === "sparseLu" && options.zeroPivots === "replace";
  const looks = isWary && !keepsAll && entry.precision === "double" && !design.isUnscaled;
  if (
    flat &&
    !(looks && flat.smallestPivot < doubtfulPivot(analysis.order) && seemsSingular(flat, rules))
  )
    return flat;
  flat?.discard();
  const hasRoom = isLooping && !blocks && !design.isUnscaled;
  const factor = byFronts(input, design, rules, hasRoom, looks);
  if (blocks && factor.zeroPivots > 0) {
    // A singular block may be made up for by what ties it to the others.
    factor.storage.discard();
    return compute(input, design.renew(input, true), options, isLooping, isWary);
  }
  const mayBeFlat =
    flat !== undefined || (name === "sparseLu" && (isLooping || factor.nnz <= SMALL));
  if (mayBeFlat && factor.zeroPivots === 0) {
    const repivoted = tryFlat(input, rules, () =>
      flatShapeOf(input, design, options, () => pivotsOf(factor)),
    );
    if (repivoted) factor.storage.discard();
    if (repivoted) return repivoted;
  }
  return frontParts(factor, options.zeroPivots, hasRoom);
}

/** The plan for `design`. */
export function planElimination(design: Design, options: EliminationOptions): SquarePlan {
  const { name, shape, analysis } = design;
  const demand = demandOf(name, shape, analysis, entryOf(shape.field, options));
  return asPlan<Omit<SquarePlan, "factor">>({
    name,
    analysis,
    nnz: expectedEntries(design),
    multiplications: demand.multiplications,
    memory: memoryOf(analysis, demand),
    maxMemory: options.maxMemory,
    foretell(input: Input) {
      const flat = flatShapeOf(input, design, options);
      return flat && entriesOn(flat);
    },
    compute: (input: Input, isLooping: boolean, isWary = false) =>
      compute(input, design, options, isLooping, isWary),
    renew: (input: Input) => planElimination(design.renew(input), options),
    inPrecision: (precision: EliminationOptions["precision"]) =>
      planElimination(design, { ...options, precision }),
  });
}
