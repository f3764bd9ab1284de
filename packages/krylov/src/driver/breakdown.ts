// Tests for a divisor that has vanished. All are relative, so scaling a problem changes nothing.
// None holds for NaN, which goes on to `run.step` and is reported as such.
import type { Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";

/** Whether `value` is no more than rounding error in a quantity of size `scale`. */
export function isNegligible(value: Scalar, scale: number): boolean {
  return abs(value) <= Number.EPSILON * scale && scale < Infinity;
}

/**
 * Whether a product with a shadow vector is zero beside `scale`, the product of their norms. Such
 * products sink to rounding level in runs that still converge, so the bar is far lower.
 */
export function isOrthogonal(product: Scalar, scale: number): boolean {
  return isNegligible(product, 2 ** -26 * scale);
}

/**
 * `isOrthogonal` for the product of a shadow residual with the residual after `steps` steps of a
 * `cycle`. If the very first step cancels half its digits, the first residual is nearly a left
 * eigenvector, and as a shadow would steer every later step by rounding errors. That is so for a
 * saddle-point system with `b = (f, 0)` under a block triangular preconditioner.
 */
export function isShadowLost(
  product: Scalar,
  scale: number,
  cycle: number,
  steps: number,
): boolean {
  const isFirst = cycle === 0 && steps === 1;
  return isFirst ? isNegligible(product, 2 ** 26 * scale) : isOrthogonal(product, scale);
}
