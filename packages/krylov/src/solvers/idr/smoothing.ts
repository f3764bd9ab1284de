import { conj, div, neg, sub } from "@favard/kernels/internal-data";
import type { VectorSpace } from "@favard/kernels/internal-spaces";
import type { Cycle } from "../../driver/method";

/** The option of a method whose residual can be smoothed. */
export interface SmoothingOptions {
  /** Whether to make the residual fall at every step, for three more vectors. Default `false`. */
  readonly smoothing?: boolean;
}

/**
 * Minimal residual smoothing of `cycle`, which must have `x` and `r` up to date at each step. The
 * smoothed iterate moves towards each new one as far as lowers its residual most.
 *
 * @see Zhou and Walker, "Residual smoothing techniques for iterative methods" (1994)
 */
export function smoothed(space: VectorSpace, { smoothing }: SmoothingOptions, cycle: Cycle): Cycle {
  if (!smoothing) return cycle;
  const [xSmooth, rSmooth, gap] = space.vectors(3);
  return (run) => {
    const { x, r } = run;
    space.zero(xSmooth);
    space.copy(r, rSmooth);
    function step(): boolean {
      space.combine([1, -1], [rSmooth, r], gap);
      const [overlap, size] = space.dotAndNorm(rSmooth, gap);
      const gamma = size === 0 ? 0 : div(div(conj(overlap), size), size);
      space.axpby(gamma, x, sub(1, gamma), xSmooth);
      space.axpy(neg(gamma), gap, rSmooth);
      return run.step(space.norm(rSmooth));
    }
    const failure = cycle({ ...run, step });
    space.copy(xSmooth, x);
    return failure;
  };
}
