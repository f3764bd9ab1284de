import { checkBoolean, checkOptions } from "@favard/kernels/internal-checks";
import { DoubleDouble } from "../numbers/double-double";
import { gaussLaguerre } from "./classical";
import { halfRangeHermiteMoments } from "./half-range-moments";
import type { QuadratureRule } from "./rule";

/** Options of {@link halfRangeHermiteProductRule}. */
export interface ProductRuleOptions {
  /** Whether each Clenshaw sum gets a step of iterative refinement. Default: `true`. */
  readonly refine?: boolean;
}

/** Laguerre polynomials are at most `exp(x/2)`, so beyond this node weights are below 1e-280. */
const LAST_NODE = 1300;

/** Solves Clenshaw's system, whose first unknown is `Σ bₖ Lₖ(x)`. */
function solveClenshaw(b: Float64Array, x: number): Float64Array {
  const y = new Float64Array(b.length + 2);
  for (let k = b.length - 1; k >= 0; k--)
    y[k] = (b[k] + (2 * k + 1 - x) * y[k + 1] - (k + 1) * y[k + 2]) / Math.max(k, 1);
  return y;
}

/** The residual of that system, summed in 32 digits: in doubles it would be mostly rounding. */
function residualOf(b: Float64Array, y: Float64Array, x: number): Float64Array {
  const [sum, term] = [new DoubleDouble(), new DoubleDouble()];
  return b.map((entry, k) => {
    sum
      .set(2 * k + 1)
      .addNumber(-x)
      .multiplyNumber(y[k + 1]);
    sum.add(term.set(-k - 1).multiplyNumber(y[k + 2]));
    sum.add(term.set(-Math.max(k, 1)).multiplyNumber(y[k]));
    return sum.addNumber(entry).high;
  });
}

/**
 * The rule for the weight `exp(−x²)` on [0, ∞) at the `n` Gauss–Laguerre nodes, exact to degree
 * `n − 1`. Many of its weights are negative. Where the nodes are free, `gaussHalfRangeHermite` is
 * exact to twice the degree.
 *
 * @see Laudadio, Mastronardi and Van Dooren, On computing modified moments for half-range Hermite
 * weights
 */
export function halfRangeHermiteProductRule(
  n: number,
  options: ProductRuleOptions = {},
): QuadratureRule {
  checkOptions(options, { refine: checkBoolean });
  const { refine = true } = options;
  const moments = halfRangeHermiteMoments(n);
  const { nodes, scaledWeights } = gaussLaguerre(n);
  const weights = nodes.map((x, j) => {
    if (x > LAST_NODE) return 0;
    const y = solveClenshaw(moments, x);
    if (refine) y[0] += solveClenshaw(residualOf(moments, y, x), x)[0];
    const decay = Math.exp(-x / 2);
    return scaledWeights[j] * (y[0] * decay) * decay;
  });
  return { nodes, weights };
}
