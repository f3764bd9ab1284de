import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { checkRecurrence, type Recurrence } from "../recurrence/recurrence";
import { interpolationPlan } from "./direct";
import { Interpolant } from "./interpolant";
import { expandNewtonForm } from "./newton-form";
import { arrangeNodes, checkOrdering, type OrderingOptions } from "./nodes";

/** Options of {@link interpolate}. */
export interface InterpolationOptions extends OrderingOptions {
  /**
   * `"higham"`, the default, goes through divided differences and does best on poor nodes; for
   * monomials it is the method of Björck and Pereyra. `"direct"` does best on nodes like
   * Chebyshev's, for O(n²) memory. `"incremental"` adds them to an {@link Interpolant} one by one.
   */
  readonly method?: "higham" | "direct" | "incremental";
}

/**
 * The coefficients `cₖ` of the `Σ cₖ pₖ` that takes the given values, in O(n²) operations.
 *
 * @see Higham, Fast solution of Vandermonde-like systems involving orthogonal polynomials (1988)
 * @example
 * interpolate(monomialRecurrence(), [0, 1, 2], [1, 2, 5]); // [1, 0, 1]
 */
export function interpolate(
  recurrence: Recurrence,
  nodes: ArrayLike<number>,
  values: ArrayLike<number>,
  options: InterpolationOptions = {},
): Float64Array {
  checkRecurrence("recurrence", recurrence);
  checkOptions(options, {
    ordering: checkOrdering,
    method: (name, value) => checkChoice(name, value, ["higham", "direct", "incremental"]),
  });
  const { method, ordering } = options;
  if (method === "direct")
    return interpolationPlan(recurrence, nodes, { ordering }).interpolate(values);
  const { x, arrange } = arrangeNodes(nodes, options);
  if (method !== "incremental") return expandNewtonForm(recurrence, x, arrange(values));
  const interpolant = new Interpolant(recurrence);
  for (const [k, value] of arrange(values).entries()) interpolant.add(x[k], value);
  return interpolant.coefficients();
}
