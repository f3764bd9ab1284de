import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import type { Run } from "../../driver/method";

/**
 * Sets the shadow residual of a cycle, and returns its norm. It is the residual itself at first,
 * and random after a restart, since the same choice could break down in the same way.
 */
export function chooseShadow(
  space: VectorSpace,
  { r, cycle }: Pick<Run, "r" | "cycle">,
  shadow: Vec,
): number {
  if (cycle === 0) space.copy(r, shadow);
  else space.randomize(shadow, cycle);
  return space.norm(shadow);
}
