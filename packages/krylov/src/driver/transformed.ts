import type { Apply } from "@favard/kernels/internal-spaces";
import type { Cycle } from "./method";
import { powerOfTwoNear } from "./scaling";
import type { System } from "./system";

/** An operator whose norm is within this factor of 1 has powers that stay in range. */
const MODERATE = 2 ** 10;

/**
 * The cycle that `prepare` gives for the operator `A M⁻¹ / ν`, as a cycle for `A`. Here `ν` is a
 * power of two that brings the norm near 1, which a method that forms powers of the operator needs.
 */
export function onTransformedSystem(
  { space, multiply, precondition }: System,
  prepare: (apply: Apply) => Cycle,
): Cycle {
  const spare = space.vector();
  let nu: number | undefined;
  const cycle = prepare((x, y) => {
    multiply(precondition(x, spare), y);
    if (nu === undefined) {
      const gain = space.norm(y) / space.norm(x);
      nu = gain > 0 && Math.max(gain, 1 / gain) > MODERATE ? powerOfTwoNear(gain) : 1;
    }
    if (nu !== 1) space.scale(1 / nu, y);
  });
  return (run) => {
    nu = undefined;
    const failure = cycle(run);
    space.scale(1 / (nu ?? 1), precondition(run.x, spare), run.x);
    return failure;
  };
}
