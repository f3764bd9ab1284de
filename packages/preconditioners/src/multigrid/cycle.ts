import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import type { Packed } from "../blocks/packed";
import type { PackedSmoother } from "./smoothers";

/** A level above the coarsest. The cycle needs nothing else, and so suits any coarsening. */
export interface Level {
  readonly smoother: PackedSmoother;
  /** The real unknowns of the next level. */
  readonly coarseLength: number;
  readonly restrictor: Packed;
  readonly prolongator: Packed;
  /** Whether this level's cycle runs twice on each visit, as in a W-cycle. */
  readonly isRepeated: boolean;
}

/** Lays out a solver, exact or not, for the real vectors of `space`. */
export type PackedSolver = (space: VectorSpace) => Apply;

/** Smoothing alone, for a level that has no coarser one. */
export function smoothOnly(smoother: PackedSmoother): PackedSolver {
  return (space) => {
    const { start, finish } = smoother(space);
    const [guess, r] = space.vectors(2);
    return (b, x) => {
      start(b, guess, r);
      finish(b, guess, x);
    };
  };
}

/** The cycle. It smooths alike before and after the correction, and so is Hermitian if `A` is. */
export function cycleOver(levels: readonly Level[], coarsest: PackedSolver): PackedSolver {
  if (levels.length === 0) return coarsest;
  const { smoother, coarseLength, restrictor, prolongator, isRepeated } = levels[0];
  return (space) => {
    const coarse = space.withLength(coarseLength);
    const { start, finish } = smoother(space);
    const [restrict, prolong] = [restrictor(space.arena), prolongator(space.arena)];
    const descend = cycleOver(levels.slice(1), coarsest)(coarse);
    const spare = space.vector();
    const [coarseB, coarseX] = coarse.vectors(2);
    function once(b: Vec, x: Vec, r?: Vec): void {
      start(b, x, spare);
      restrict({ x: spare, y: coarseB });
      descend(coarseB, coarseX);
      prolong({ x: coarseX, y: spare, z: x });
      finish(b, spare, x, r);
    }
    if (!isRepeated) return once;
    const [r, correction] = space.vectors(2);
    return (b, x) => {
      once(b, x, r);
      once(r, correction);
      space.axpy(1, correction, x);
    };
  };
}
