// The rotations of a solid whose coordinates are not given. If `x` holds the nodes' positions, then a
// rotation is `R x`, where `R` turns each node's vector about one axis, and `A R x = 0`. So `x` is a
// null vector of `B = Σ Rᵀ A R`. Any smooth vector of `B` is, near each node, the positions up to a
// shift and a factor, and that is all that an aggregate needs.
import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  withArena,
  withShelves,
} from "@favard/kernels/internal-heap";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { diagonalOf, multiplyDiagonal } from "../blocks/diagonal";
import { spaceOf } from "../blocks/ghosts";
import { runJob } from "../blocks/jobs";
import { type BlockMatrix, describeBlocks, entriesOf } from "../blocks/matrix";
import { stepWith } from "../blocks/packed";
import { binary } from "../generated/multigrid";
import { cycleOver } from "./cycle";
import type { Hierarchy } from "./hierarchy";

/** The steps towards the smoothest vector. More save no steps of the solve. */
const SEARCH_STEPS = 6;
/** The steps of the trial, and the gain in energy after the first that shows a body that bends. */
const [TRIAL_STEPS, BENDING] = [3, 3];

/** A matrix and its cycle, on one space. */
interface Pair {
  readonly space: VectorSpace;
  readonly multiply: Apply;
  readonly precondition: Apply;
}

function pairOf(arena: Arena, A: BlockMatrix, { levels, coarsest, margin }: Hierarchy): Pair {
  const space = spaceOf(arena, A, margin);
  const step = stepWith(A);
  const precondition = cycleOver(levels, coarsest)(space.withLength(space.length));
  return { space, multiply: (x, y) => step({ x, y }), precondition };
}

/**
 * Whether the body bends under its weight much further than a `hierarchy` without rotations lets it.
 * Each step of conjugate gradients then adds more energy than the first.
 *
 * @param sizes - The address of the sizes of the diagonal entries, which stand for the weight.
 */
export function bends(A: BlockMatrix, sizes: Address, hierarchy: Hierarchy): boolean {
  return withArena((arena) => {
    const { space, multiply, precondition } = pairOf(arena, A, hierarchy);
    const [r, z, p, q] = space.vectors(4);
    space.copy(sizes as Vec, r);
    space.zero(p);
    const gains: number[] = [];
    for (let k = 0, before = 1; k < TRIAL_STEPS; k++) {
      precondition(r, z);
      const rho = space.realDot(r, z);
      space.axpby(1, z, rho / before, p);
      multiply(p, q);
      const alpha = rho / space.realDot(p, q);
      space.axpy(-alpha, q, r);
      gains.push(alpha * rho);
      before = rho;
    }
    return gains.reduce((sum, gain) => sum + gain) > BENDING * gains[0];
  });
}

/** Lowers `xᵀ B x / xᵀ D x` from a random start by conjugate gradients, and returns `x`. */
function smoothest({ space, multiply, precondition }: Pair, sizes: Address): Float64Array {
  const D = { address: sizes, rows: space.length, height: 1 };
  const [x, Bx, Dx, p, Bp, Dp, r, z] = space.vectors(8);
  space.randomize(z, 1);
  const [load, diagonal] = [space.view(z), doublesAt(sizes, space.length)];
  // A load of one sign starts near the smoothest vector.
  for (let t = 0; t < load.length; t++) load[t] = (1 + load[t]) * Math.sqrt(diagonal[t]);
  precondition(z, x);
  multiply(x, Bx);
  multiplyDiagonal(D, 1, x, Dx);
  space.zero(p);
  for (let k = 0, before = 1; k < SEARCH_STEPS; k++) {
    const xDx = space.realDot(x, Dx);
    const quotient = space.realDot(x, Bx) / xDx;
    space.combine([1, -quotient], [Bx, Dx], r);
    precondition(r, z);
    const rho = space.realDot(r, z);
    space.axpby(1, z, rho / before, p);
    space.axpy(-space.realDot(p, Dx) / xDx, x, p);
    multiply(p, Bp);
    multiplyDiagonal(D, 1, p, Dp);
    // The lowest eigenvector of the 2×2 problem on `x` and `p`, which are orthogonal.
    const pDp = space.realDot(p, Dp);
    const coupling = space.realDot(p, Bx) / Math.sqrt(xDx) / Math.sqrt(pDp);
    const angle = Math.atan2(2 * coupling, space.realDot(p, Bp) / pDp - quotient) / 2;
    const length = -Math.tan(angle) * Math.sqrt(xDx / pDp);
    if (!Number.isFinite(length)) break;
    space.axpy(length, p, x);
    space.axpy(length, Bp, Bx);
    space.axpy(length, Dp, Dx);
    before = rho;
  }
  return space.view(x).slice();
}

/**
 * For each node of the solid `A` in turn, numbers that serve as its coordinates.
 *
 * @param build - Makes the levels for a matrix whose modes are constants.
 */
export function findPositions(
  A: BlockMatrix,
  build: (B: BlockMatrix, sizes: Address) => Hierarchy,
): Float64Array {
  const [positions, discard] = withShelves(() =>
    withArena((arena) => {
      const values = arena.allocate(8 * entriesOf(A));
      runJob(
        kernelsOf(binary).turnBlocks,
        { source: A.values, target: values, height: A.height },
        { rows: A.blocks, work: 2 * entriesOf(A) },
      );
      const B = describeBlocks(arena, { ...A, values });
      const sizes = arena.allocate(8 * A.rows * A.height);
      diagonalOf(arena, B, sizes);
      return smoothest(pairOf(arena, B, build(B, sizes)), sizes);
    }),
  );
  discard();
  return positions;
}

/** The address of a block for each node, with the translations and then the rotations that `positions` give. */
export function storeMotions(
  arena: Arena,
  { rows, height }: BlockMatrix,
  positions: Float64Array,
): { modes: Address; modeCount: number } {
  const modeCount = (height * (height + 1)) / 2;
  const modes = arena.zeros(8 * rows * height * modeCount);
  const blocks = doublesAt(modes, rows * height * modeCount);
  for (let i = 0; i < rows; i++) {
    for (let mode = 0, at = i * height * modeCount; mode < modeCount; mode++, at += height) {
      const [p, q] = [mode % height, (mode + 1) % height];
      blocks[at + p] = mode < height ? 1 : -positions[i * height + q];
      if (mode >= height) blocks[at + q] = positions[i * height + p];
    }
  }
  return { modes, modeCount };
}
