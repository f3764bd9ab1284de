import { tridiagonalEigen } from "@favard/eigen";
import { checkBoolean, checkOptions } from "@favard/kernels/internal-checks";
import { type JacobiMatrix, jacobiMatrix } from "../recurrence/forms";
import { checkRecurrence, type Recurrence } from "../recurrence/recurrence";
import { gaussHermite, gaussJacobi, gaussLaguerre } from "./classical";
import { RuleDraft } from "./draft";
import { gaussHalfRangeHermite } from "./half-range";
import { type QuadratureRule, type RuleOptions, totalOf } from "./rule";
import { type NodeVisitor, type Spectrum, visitNodes } from "./twisted";

/** Options of {@link gaussRule}. */
export interface GaussOptions extends RuleOptions {
  /**
   * For a recurrence of no known family: whether to spend O(n²) operations on the digits of tiny
   * weights. Without it the cost is O(n log n), and errors are small beside the mass. Default: `true`.
   */
  readonly refine?: boolean;
}

/**
 * The rule of a Jacobi matrix, with weights that sum to `total`. Those above the share `trusted`
 * are taken from `spectrum` as they stand.
 */
export function ruleOfMatrix(
  matrix: JacobiMatrix,
  total: number,
  spectrum?: Spectrum,
  trusted?: number,
): QuadratureRule {
  const n = matrix.diagonal.length;
  const draft = new RuleDraft(n);
  const isSymmetric = matrix.diagonal.every((entry) => entry === 0);
  const store: NodeVisitor = (k, node, mantissa, exponent) =>
    draft.set(k, isSymmetric && 2 * k + 1 === n ? 0 : node, mantissa, exponent);
  visitNodes(matrix, isSymmetric ? n >> 1 : 0, store, spectrum, trusted);
  if (isSymmetric) draft.mirror();
  return draft.finish(total);
}

/**
 * The `n`-point Gauss rule of any recurrence, exact to degree `2n − 1`. A classical family gets its
 * O(n) rule.
 */
export function gaussRule(
  recurrence: Recurrence,
  n: number,
  options: GaussOptions = {},
): QuadratureRule {
  checkRecurrence("recurrence", recurrence);
  checkOptions(options, { normalize: checkBoolean, refine: checkBoolean });
  const { refine = true, ...shared } = options;
  const { family } = recurrence;
  if (family?.name === "jacobi") return gaussJacobi(n, family.alpha, family.beta, shared);
  if (family?.name === "laguerre") return gaussLaguerre(n, family.alpha, shared);
  if (family?.name === "hermite") return gaussHermite(n, shared);
  if (family && refine) return gaussHalfRangeHermite(n, shared);
  const [matrix, total] = [jacobiMatrix(recurrence, n), totalOf(recurrence.mass, options)];
  if (refine) return ruleOfMatrix(matrix, total);
  const { values, firstComponents } = tridiagonalEigen(matrix.diagonal, matrix.offDiagonal, {
    vectors: "first",
  });
  return { nodes: values, weights: firstComponents.map((entry) => total * entry * entry) };
}
