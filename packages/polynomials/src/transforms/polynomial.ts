import { ArgumentRangeError } from "@favard/kernels";
import { checkChoice, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { functionRule } from "../quadrature/function-rule";
import { gaussRule, ruleOfMatrix } from "../quadrature/gauss";
import type { QuadratureRule } from "../quadrature/rule";
import { jacobiRecurrence } from "../recurrence/classical";
import { type JacobiMatrix, jacobiMatrix } from "../recurrence/forms";
import type { Recurrence } from "../recurrence/recurrence";
import {
  checkTransformMethod,
  type Eigenvectors,
  eigenvectorsOf,
  orientations,
  type PlanOptions,
} from "./eigenvectors";
import { type TransformPlan, vectorMap } from "./plan";

/** Options of {@link polynomialTransform}. */
export interface PolynomialTransformOptions extends PlanOptions {
  /**
   * - `"polynomials"`, the default: the series is `Σ cₖ pₖ`, as in `evaluateSeries`. The error of a
   *   value grows like `1 / √weight`, so this suits weights of moderate range.
   * - `"functions"`: each `pₖ` is scaled to norm 1 and multiplied by the root of the weight
   *   function, as Hermite's and Laguerre's functions are. It needs a named family.
   * - `"orthogonal"`: each `pₖ` is scaled to norm 1, and each value is multiplied by the root of
   *   its Gauss weight. The transform keeps the 2-norm.
   */
  readonly form?: "polynomials" | "functions" | "orthogonal";
}

/** A plan that stands on the eigenvectors of a Jacobi matrix. */
export interface PolynomialTransformPlan extends TransformPlan {
  /** How they are held. */
  readonly method: "dense" | "fast";
}

/** A Gauss weight above this share of the mass has ten digits in the first row of the eigenvectors. */
const TRUSTED_SHARE = 1e-10;

/** The multiples that the polynomials are of the orthonormal ones, or only their signs. */
function normsOf(
  recurrence: Recurrence,
  { offDiagonal }: JacobiMatrix,
  signsOnly: boolean,
): Float64Array {
  const { upper } = recurrence.terms(offDiagonal.length);
  const norms = new Float64Array(upper.length + 1);
  for (let k = 0; k < norms.length; k++) {
    const norm =
      k > 0
        ? norms[k - 1] * (offDiagonal[k - 1] / upper[k - 1])
        : recurrence.p0 * Math.sqrt(recurrence.mass);
    norms[k] = signsOnly ? Math.sign(norm) : norm;
    if (!(Math.abs(norms[k]) > 1e-290 && Math.abs(norms[k]) < 1e290))
      throw outOfRange(`the norm of polynomial ${k}`);
  }
  return norms;
}

function outOfRange(what: string): Error {
  const expected = `"functions" or "orthogonal", since ${what} is beyond the range of doubles`;
  return new ArgumentRangeError("form", expected, '"polynomials"');
}

/**
 * Whether the first entry of eigenvector `j` scales it better than the true weight. The vector errs
 * by `ε / gap`, but a smooth function sees only `ε / entry` of that if the entry errs along with it.
 */
function hasAccurateFirst({ values, firstComponents }: Eigenvectors, j: number): boolean {
  const gap = Math.abs(values[j] - values[j > 0 ? j - 1 : 1]);
  return firstComponents[j] > Math.max(1e-6, gap / Math.max(-values[0], values[values.length - 1]));
}

/** The plan with `values = Uᵀ (norms ∘ coefficients) / roots`. */
export function scaledPlan(
  { nodes, weights }: QuadratureRule,
  U: Pick<Eigenvectors, "method" | "toValues" | "toCoefficients">,
  norms: Float64Array,
  roots: Float64Array,
): PolynomialTransformPlan {
  return {
    nodes,
    weights,
    method: U.method,
    synthesize: vectorMap("coefficients", nodes.length, (c) =>
      U.toValues(c.map((entry, k) => entry * norms[k])).map((entry, j) => entry / roots[j]),
    ),
    analyze: vectorMap("values", nodes.length, (v) =>
      U.toCoefficients(v.map((entry, j) => entry * roots[j])).map((entry, k) => entry / norms[k]),
    ),
  };
}

/**
 * The transform between `n` coefficients and the values at the `n` Gauss nodes, for any recurrence
 * of a positive weight, in O(n log n) operations. With no named family, the set-up of the default
 * form spends O(n) more on each Gauss weight that is below 1e-10 of the mass.
 *
 * @see Tygert, Recurrence relations and fast algorithms (2010)
 * @example
 * const plan = polynomialTransform(legendreRecurrence(), 3);
 * plan.analyze(plan.nodes.map((x) => x * x)); // [1/3, 0, 2/3]
 */
export function polynomialTransform(
  recurrence: Recurrence,
  n: number,
  options: PolynomialTransformOptions = {},
): PolynomialTransformPlan {
  checkOptions(options, {
    method: checkTransformMethod,
    form: (name, value) => checkChoice(name, value, ["polynomials", "functions", "orthogonal"]),
  });
  const { form = "polynomials", method } = options;
  const matrix = jacobiMatrix(recurrence, n);
  const { mass, family } = recurrence;
  checkNumber("recurrence.mass", mass, "a finite positive number", (x) => x > 0 && x < Infinity);
  const norms = normsOf(recurrence, matrix, form !== "polynomials");
  const ownRule =
    form === "functions" ? functionRule(recurrence, n) : family && gaussRule(recurrence, n);
  const U = eigenvectorsOf(matrix, method);
  const rule = ownRule ?? ruleOfMatrix(matrix, mass, U, form === "orthogonal" ? -1 : TRUSTED_SHARE);
  const roots = orientations(matrix, U).map((sign, j) => {
    if (form === "orthogonal") return sign;
    if (form === "functions") return sign * Math.sqrt(rule.weights[j]);
    if (hasAccurateFirst(U, j)) return sign * Math.sqrt(mass) * U.firstComponents[j];
    if (rule.weights[j] < 1e-300) throw outOfRange(`Gauss weight ${j}`);
    return sign * Math.sqrt(rule.weights[j]);
  });
  return scaledPlan(rule, U, norms, roots);
}

/**
 * The transform for the `n` functions `associatedLegendre(order + k, order, x)`, at the zeros of the
 * next one.
 */
export function associatedLegendreTransform(
  order: number,
  n: number,
  options: PlanOptions = {},
): PolynomialTransformPlan {
  checkSize("order", order, 0);
  checkOptions(options, { method: checkTransformMethod });
  return polynomialTransform(jacobiRecurrence(order, order), n, { ...options, form: "functions" });
}
