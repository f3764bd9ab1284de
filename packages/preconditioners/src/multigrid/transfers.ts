import { type Arena, withArena } from "@favard/kernels/internal-heap";
import { marginOf } from "../blocks/ghosts";
import { type BlockMatrix, entriesOf, transposeBlocks } from "../blocks/matrix";
import { type Packed, pack } from "../blocks/packed";
import { coarseProduct } from "../blocks/shared-rows";
import type { Aggregates } from "./aggregation";
import { interpolate, restrictSizes } from "./classical";
import type { Placement } from "./placement";
import { fitModes, smoothProlongator, type Unknowns } from "./prolongator";
import { estimateRadius } from "./radius";
import type { Strategy } from "./strategy";
import type { Couplings } from "./strength";

/** The way from one level to the next and back, and the next level's matrix. */
export interface Transfers {
  readonly coarse: BlockMatrix;
  readonly unknowns: Unknowns;
  readonly restrictor: Packed;
  readonly prolongator: Packed;
  /** The numbers in the two. */
  readonly stored: number;
  /** The doubles that the ghosts of a coarse vector take. */
  readonly margin: number;
}

/** The weight of the step that smooths the prolongator, times the spectral radius of `D⁻¹A`. */
const OMEGA = 4 / 3;
/** The same where row sums stand in for the radius. They overstate it, unless `A` is not Hermitian. */
const OMEGA_FOR_SUMS = 3 / 2;

function weightFor({ A, inverse, rule }: Couplings, strategy: Strategy): number {
  if (strategy.isNetwork) return 0;
  if (!rule.isSigned) return OMEGA / estimateRadius(A, inverse);
  return strategy.isHermitian ? OMEGA_FOR_SUMS : OMEGA;
}

/** Packs the prolongator `P` and the restrictor `R = Qᵀ`, and forms `R A P` in `arena`. */
function finishTransfers(
  arena: Arena,
  scratch: Arena,
  [Q, R, A, P]: readonly BlockMatrix[],
  strategy: Strategy,
): Omit<Transfers, "unknowns"> {
  const [down, up] = strategy.isTransposed ? [transposeBlocks(scratch, P), Q] : [R, P];
  const storage = { ...strategy.storage, scale: 1 };
  return {
    restrictor: pack(down, storage),
    prolongator: pack(up, storage),
    coarse: coarseProduct(arena, scratch, [R, A, P]),
    stored: entriesOf(P) + entriesOf(R),
    margin: Math.max(marginOf(P), marginOf(Q)),
  };
}

/** How a level is coarsened. */
export interface Step {
  readonly rows: Couplings;
  /** The couplings of `Aᵀ`, which are `rows` itself if `A` is symmetric. */
  readonly columns: Couplings;
  readonly unknowns: Unknowns;
  readonly aggregates: Aggregates;
  readonly placement?: Placement;
}

/**
 * Fits the modes on each aggregate, and smooths the result into the prolongator `P`. The restrictor is
 * `Pᵀ` if `A` is symmetric. Otherwise it is smoothed with `Aᵀ`, which keeps convection stable on coarse
 * levels.
 *
 * @see Sala and Tuminaro, "A new Petrov–Galerkin smoothed aggregation preconditioner for
 * nonsymmetric linear systems" (2008)
 */
export function smoothedTransfers(
  arena: Arena,
  { rows, columns, unknowns, aggregates, placement }: Step,
  strategy: Strategy,
): Transfers {
  const T = fitModes(arena, rows.A, aggregates, unknowns, placement);
  const omega = weightFor(rows, strategy);
  return withArena((scratch) => {
    const P = smoothProlongator(scratch, rows, omega, T);
    const Q = columns === rows || omega === 0 ? P : smoothProlongator(scratch, columns, omega, T);
    const R = transposeBlocks(scratch, Q);
    return { ...finishTransfers(arena, scratch, [Q, R, rows.A, P], strategy), unknowns: T.coarse };
  });
}

/** Interpolates from the coarse nodes, and restricts with the transpose. */
export function classicalTransfers(
  arena: Arena,
  { rows, unknowns, aggregates, placement }: Step,
  strategy: Strategy,
): Transfers {
  return withArena((scratch) => {
    const P = interpolate(scratch, rows, aggregates, placement);
    const R = transposeBlocks(scratch, P);
    return {
      unknowns: { ...unknowns, sizes: restrictSizes(arena, R, unknowns.sizes) },
      ...finishTransfers(arena, scratch, [P, R, rows.A, P], strategy),
    };
  });
}
