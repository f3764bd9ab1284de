// Tests for a divisor that has vanished. Both are relative, so scaling a problem changes nothing.
// Neither holds for NaN, which goes on to `run.step` and is reported as such.
import type { Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal";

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
