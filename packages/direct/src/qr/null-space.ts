import type { Csr } from "@favard/kernels/internal-data";
import {
  type Apply,
  type LayOut,
  productWith,
  type Vec,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";

/** The share of its start to which the part in the null space is reduced. */
const TOLERANCE = 1e-15;
/** In exact arithmetic, one step for each null vector would do. */
const STEPS_PER_VECTOR = 10;
const LEAST_STEPS = 20;

/**
 * Takes from a vector, in place, its part in the span of the null vectors `N = U⁻¹ E`, where `E`
 * picks the columns that QR passed over. That is a least-squares problem in `N`, which conjugate
 * gradients solve without forming it.
 */
export function layOutProjection(
  upperInverse: LayOut,
  E: Csr,
  space: VectorSpace,
): (x: Vec) => void {
  const [solve, solveAdjoint]: Apply[] = [false, true].map((adjoint) =>
    upperInverse(space, space, adjoint),
  );
  const pick = productWith(E)(space, space, false);
  const [gradient, direction, image] = space.vectors(3);
  function slopeAt(x: Vec): number {
    solveAdjoint(x, image);
    pick(image, gradient);
    return space.norm(gradient);
  }
  return (x) => {
    let slope = slopeAt(x);
    space.copy(gradient, direction);
    for (
      let step = 0;
      step < LEAST_STEPS + STEPS_PER_VECTOR * E.colIndices.length && slope > 0;
      step++
    ) {
      solve(direction, image);
      const size = space.norm(image);
      // The exact minimum along the line keeps x from growing once rounding has the upper hand.
      const length = space.realDot(image, x) / size / size;
      if (!Number.isFinite(length)) return;
      space.axpy(-length, image, x);
      if (Math.abs(length) * size <= TOLERANCE * space.norm(x)) return;
      const previous = slope;
      slope = slopeAt(x);
      space.axpby(1, gradient, (slope / previous) ** 2, direction);
    }
  };
}
