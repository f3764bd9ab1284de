// How each kind of matrix is coarsened.
import type { Storage } from "../blocks/packed";
import type { Aggregates } from "./aggregation";
import type { StrengthRule } from "./strength";

/** What is settled before the first level is built. */
export interface Strategy {
  readonly isHermitian: boolean;
  /** The share of the couplings that is not Hermitian, from 0 to 1. */
  readonly asymmetry: number;
  /** In a network, a smoothed prolongator would make the next level dense. */
  readonly isNetwork: boolean;
  /** Whether levels keep some of the nodes above, and not aggregates of them. */
  readonly isClassical: boolean;
  readonly strengthThreshold?: number;
  readonly smoother?: "chebyshev" | "gauss-seidel";
  readonly coarsestSize: number;
  readonly storage: Storage;
  /** Whether the levels are those of the transposed cycle. */
  readonly isTransposed: boolean;
  /** The aggregates of an earlier hierarchy on the same pattern, to be used again. */
  readonly coarsening?: readonly Aggregates[];
}

/** The customary threshold of strength. */
const LOOSE = 0.25;
/**
 * The threshold for diffusion. Bilinear elements couple diagonal neighbours a quarter as strongly
 * as those along the fibres, and an aggregate that followed them would cross the fibres.
 */
const STRICT = 0.45;

/**
 * Which couplings count on the level at `depth`.
 *
 * @param height - The real unknowns of a node.
 * @param hasModes - Whether the modes are more than constants, and so need all of each row.
 */
export function strengthRule(
  strategy: Strategy,
  depth: number,
  height: number,
  hasModes: boolean,
): StrengthRule {
  const { strengthThreshold, isHermitian } = strategy;
  const isSigned = height === 1 && !hasModes;
  if (strategy.isClassical) {
    const threshold = strengthThreshold ?? (depth === 0 ? LOOSE : STRICT);
    return { isSigned, threshold, smoothing: threshold };
  }
  // With modes or with convection, small aggregates make coarse levels too costly.
  const isSteady = strengthThreshold === undefined && isHermitian && !hasModes;
  const threshold = isSteady
    ? isSigned
      ? STRICT
      : LOOSE
    : (strengthThreshold ?? LOOSE) / 2 ** depth;
  return { isSigned, threshold, smoothing: hasModes ? -1 : threshold };
}
