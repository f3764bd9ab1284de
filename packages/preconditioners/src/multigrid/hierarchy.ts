// From a matrix of blocks to the levels that a cycle runs over. Across
// processes every decision rests on totals, so that all build the same levels.
import { withArena } from "@favard/kernels/internal-heap";
import { diagonalOf, invertInPlace } from "../blocks/diagonal";
import { marginOf, totalFor } from "../blocks/ghosts";
import { type BlockMatrix, entriesOf, transposeBlocks } from "../blocks/matrix";
import { type Aggregates, aggregate } from "./aggregation";
import { packSmoother } from "./choose-smoother";
import { splitNodes } from "./classical";
import { solveCoarsest } from "./coarsest";
import { type Level, type PackedSolver, smoothOnly } from "./cycle";
import { placeAggregates } from "./placement";
import type { Unknowns } from "./prolongator";
import { packAdditive } from "./smoothers";
import { type Strategy, strengthRule } from "./strategy";
import { transposeCouplings, weighCouplings } from "./strength";
import { classicalTransfers, smoothedTransfers } from "./transfers";

/** The levels from one matrix down. */
export interface Hierarchy {
  readonly levels: readonly Level[];
  readonly coarsest: PackedSolver;
  readonly coarsening: readonly Aggregates[];
  /** The real unknowns and entries of each matrix. */
  readonly sizes: readonly { readonly rows: number; readonly nnz: number }[];
  /** The most doubles that the ghosts of a vector take. */
  readonly margin: number;
  /** The numbers that this process stores. */
  readonly stored: number;
  /** Whether a level is additive. A cycle through it may overshoot, and so cannot be repeated. */
  readonly hasAdditive: boolean;
}

/** Where a level stands in the cycle. */
interface Position {
  readonly depth: number;
  /** The entries of the finest matrix, over the number of times that a cycle comes here. */
  readonly allowance: number;
  /** Whether the level above is additive. */
  readonly isAdded?: boolean;
}

/** A level that keeps more than this share of the unknowns is not worth having. */
const LEAST_COARSENING = 0.8;
/**
 * With fewer entries than this in a row, neighbourhoods are so small that the next level would be
 * half as costly as the finest. Aggregates are then seeded further apart.
 */
const NARROW = 8;
/** If the next level keeps more than this share of a network's entries, no cycle can afford products. */
const SLOW_THINNING = 0.5;
/** A level is repeated while that costs at most half as much as the finest, which keeps the steps few. */
const REPEATED = 1 / 4;
/** However small a deep level is, a visit to it and those below costs as much as this many entries. */
const VISIT = 100_000;
/** If the next level keeps more than this share of the blocks, further smoothing would fill it in. A classical one may keep twice that. */
const DENSIFYING = 0.9;
/** On each level convection counts for this much more, as the cells are this much wider. */
const WIDENING = 3;

/** The levels from `A` down. */
export function buildLevels(
  A: BlockMatrix,
  unknowns: Unknowns,
  strategy: Strategy,
  { depth, allowance, isAdded }: Position = { depth: 0, allowance: totalFor(A, entriesOf(A)) },
): Hierarchy {
  const { isHermitian, isNetwork, isTransposed, coarsening } = strategy;
  const isClassical = coarsening ? coarsening[depth]?.isClassical === true : strategy.isClassical;
  const { shelf } = strategy.storage;
  const [nodes, blocks] = [A.rows, A.blocks].map((count) => totalFor(A, count));
  const size = { rows: nodes * A.height, nnz: blocks * A.height ** 2 };
  const last = { levels: [], coarsening: [], sizes: [size], hasAdditive: false, margin: 0 };
  return withArena((arena) => {
    if (size.rows <= strategy.coarsestSize) {
      return {
        ...last,
        ...solveCoarsest(
          isTransposed ? transposeBlocks(arena, A) : A,
          unknowns.sizes,
          isHermitian,
          shelf,
        ),
      };
    }
    const inverse = diagonalOf(arena, A);
    invertInPlace(inverse, unknowns.sizes, !isHermitian);
    const hasModes = unknowns.modes !== 0;
    const rule = strengthRule({ ...strategy, isClassical }, depth, A.height, hasModes);
    const rows = weighCouplings(arena, A, inverse, rule);
    const columns = isHermitian && !isTransposed ? rows : transposeCouplings(arena, rows);
    const isNarrow =
      depth === 0 && A.height === 1 && !hasModes && !isNetwork && blocks < NARROW * nodes;
    // Classical levels shrink slowly. Thinning the second costs fewer steps than thinning the first.
    const reach = (isClassical ? depth === 1 : isNarrow) ? 2 : 1;
    const group = isClassical ? splitNodes : aggregate;
    const aggregates = coarsening ? coarsening[depth] : group(rows, reach);
    const { modeCount } = unknowns;
    const coarseOrder = totalFor(A, aggregates?.count ?? 0) * modeCount;
    const ghosts = Math.max(marginOf(A), marginOf(columns.A));
    if (coarseOrder === 0 || coarseOrder > LEAST_COARSENING * size.rows) {
      return {
        ...last,
        coarsest: smoothOnly(packSmoother(rows, columns, strategy)),
        stored: entriesOf(A),
        margin: ghosts,
      };
    }
    const placement =
      A.halo &&
      placeAggregates(A.halo.partition, aggregates.count, modeCount, strategy.coarsestSize);
    const step = { rows, columns: isHermitian ? rows : columns, unknowns, aggregates, placement };
    const transfer = isClassical ? classicalTransfers : smoothedTransfers;
    const {
      coarse,
      stored,
      margin,
      unknowns: kept,
      ...transfers
    } = transfer(arena, step, strategy);
    const [coarseLength, coarseBlocks] = [coarse.rows * modeCount, totalFor(A, coarse.blocks)];
    const thinsSlowly = isAdded || coarseBlocks * modeCount ** 2 > SLOW_THINNING * size.nnz;
    const isAdditive = isNetwork && isHermitian && !strategy.smoother && thinsSlowly;
    const smoother = isAdditive
      ? packAdditive(inverse, shelf)
      : packSmoother(rows, columns, strategy);
    const cost = size.nnz + (depth > 1 ? VISIT : 0);
    // Twice a cycle gains only if once converges, which with convection it may not.
    const isRepeated = isHermitian && !isNetwork && cost < REPEATED * allowance;
    // A mesh with some far links turns into a network as it is coarsened.
    const densifies = coarseBlocks > DENSIFYING * (isClassical ? 2 : 1) * blocks;
    const next = {
      ...strategy,
      isNetwork: isNetwork || densifies,
      isClassical: isClassical && !densifies,
      asymmetry: WIDENING * strategy.asymmetry,
    };
    const below = buildLevels(coarse, kept, next, {
      depth: depth + 1,
      allowance: allowance / (isRepeated ? 2 : 1),
      isAdded: isAdditive,
    });
    return {
      levels: [
        { smoother, coarseLength, isRepeated: isRepeated && !below.hasAdditive, ...transfers },
        ...below.levels,
      ],
      coarsest: below.coarsest,
      hasAdditive: isAdditive || below.hasAdditive,
      coarsening: [aggregates, ...below.coarsening],
      sizes: [size, ...below.sizes],
      margin: Math.max(ghosts, margin, below.margin),
      stored: (isAdditive ? A.rows * A.height : entriesOf(A)) + stored + below.stored,
    };
  });
}
