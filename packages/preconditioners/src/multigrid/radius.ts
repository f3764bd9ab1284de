import { withArena } from "@favard/kernels/internal-heap";
import type { BlockDiagonal } from "../blocks/diagonal";
import { spaceOf } from "../blocks/ghosts";
import type { BlockMatrix } from "../blocks/matrix";
import { stepWith } from "../blocks/packed";

const POWER_STEPS = 6;
/** After that many steps from a random start, the truth is about this much higher. */
const MARGIN = 1.15;

/** An estimate of the spectral radius of `inverse · A`, by the power method. */
export function estimateRadius(A: BlockMatrix, inverse: BlockDiagonal): number {
  return withArena((arena) => {
    const space = spaceOf(arena, A);
    const step = stepWith(A);
    let [x, y] = space.vectors(2);
    space.randomize(x, 1);
    let length = 1;
    for (let k = 0; k < POWER_STEPS && length > 0; k++) {
      step({ x, y, inverse: inverse.address, weight: 1 / length });
      length = space.norm(y);
      [x, y] = [y, x];
    }
    // The eigenvalues average 1.
    return Math.max(1, MARGIN * length);
  });
}
