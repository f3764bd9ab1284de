import { type Address, type Arena, doublesAt, withArena } from "@favard/kernels/internal-heap";
import { diagonalOf, invertInPlace } from "../blocks/diagonal";
import { spaceOf } from "../blocks/ghosts";
import type { BlockMatrix } from "../blocks/matrix";
import { stepWith } from "../blocks/packed";
import { estimateRadius } from "./radius";

/** The steps of relaxation. Each aggregate needs the modes to be right only nearby. */
const STEPS = 16;

/**
 * The address of a mode for each of a node's unknowns, for a matrix that has been scaled so that
 * it no longer ignores constants. Each starts as a constant at a unit diagonal, and is relaxed on
 * `A x = 0`, which leaves the part that smoothing cannot remove.
 *
 * @param sizes - The address of the sizes of the diagonal entries.
 * @see Brezina, Falgout, MacLachlan, Manteuffel, McCormick and Ruge, "Adaptive smoothed aggregation
 * (αSA)" (2004)
 */
export function relaxedModes(arena: Arena, A: BlockMatrix, sizes: Address): Address {
  const { rows, height } = A;
  const modes = arena.allocate(8 * rows * height ** 2);
  withArena((scratch) => {
    const inverse = diagonalOf(scratch, A);
    invertInPlace(inverse, sizes, false);
    const weight = 4 / (3 * estimateRadius(A, inverse));
    const space = spaceOf(scratch, A);
    const step = stepWith(A);
    let [x, y] = space.vectors(2);
    for (let mode = 0; mode < height; mode++) {
      const [start, diagonal] = [space.view(x).fill(0), doublesAt(sizes, rows * height)];
      for (let t = mode; t < start.length; t += height) start[t] = 1 / Math.sqrt(diagonal[t] || 1);
      for (let k = 0; k < STEPS; k++) {
        step({ x, y, sign: -1, inverse: inverse.address, weight, base: x });
        [x, y] = [y, x];
      }
      const [relaxed, blocks] = [space.view(x), doublesAt(modes, rows * height ** 2)];
      for (let i = 0; i < rows; i++) {
        for (let r = 0; r < height; r++)
          blocks[(i * height + mode) * height + r] = relaxed[i * height + r];
      }
    }
  });
  return modes;
}
