import { ArgumentRangeError } from "@favard/kernels";
import { checkNumber } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { DoubleDouble } from "../numbers/double-double";
import { scaledExp, timesPowerOfTwo } from "../numbers/scaled";
import { type JacobiMatrix, jacobiMatrix } from "../recurrence/forms";
import { checkRecurrence, type Recurrence } from "../recurrence/recurrence";
import { draftLaguerre } from "./classical";
import { ruleOfMatrix } from "./gauss";
import { draftJacobi } from "./jacobi-rule";
import { checkRuleOptions, type QuadratureRule, type RuleOptions, totalOf } from "./rule";

/**
 * The logarithm of the share of the mass at the fixed end of a Radau–Jacobi rule with `free` other
 * nodes. `near` and `far` are the exponents plus 1; Laguerre's weight has `far = ∞`.
 */
function logEndShare(free: number, near: number, far: number): DoubleDouble {
  const sum = new DoubleDouble();
  for (let k = 1; k <= free; k++)
    sum.addNumber(-Math.log1p(near / k) - Math.log1p(near / (k - 1 + far)));
  return sum;
}

function endWeight(total: number, logShare: DoubleDouble): number {
  const { mantissa, exponent } = scaledExp(logShare);
  return timesPowerOfTwo((total / 2) * mantissa, exponent + 1);
}

/** `rule` with one more node, which is the first if `isFirst` and else the last. */
function withNode(
  rule: QuadratureRule,
  isFirst: boolean,
  node: number,
  weight: number,
): QuadratureRule {
  function extend(entries: Float64Array, entry: number): Float64Array {
    const longer = new Float64Array(entries.length + 1).fill(entry);
    longer.set(entries, Number(isFirst));
    return longer;
  }
  return { nodes: extend(rule.nodes, node), weights: extend(rule.weights, weight) };
}

/** The Radau rule at an end of a classical weight, whose free nodes are those of a raised exponent. */
function classicalRadau(
  { family }: Recurrence,
  free: number,
  node: number,
  total: number,
): QuadratureRule | undefined {
  if (family?.name === "laguerre" && node === 0) {
    const logShare = logEndShare(free, family.alpha + 1, Infinity);
    const rule = draftLaguerre(free, family.alpha + 1, 1).finish(
      -total * Math.expm1(logShare.high),
    );
    return withNode(rule, true, 0, endWeight(total, logShare));
  }
  if (family?.name !== "jacobi" || Math.abs(node) !== 1) return undefined;
  const { alpha, beta } = family;
  const isLeft = node < 0;
  const logShare = isLeft
    ? logEndShare(free, beta + 1, alpha + 1)
    : logEndShare(free, alpha + 1, beta + 1);
  const draft = isLeft
    ? draftJacobi(free, alpha, beta + 1, (fromLeft) => 1 / fromLeft)
    : draftJacobi(free, alpha + 1, beta, (_, fromRight) => 1 / fromRight);
  return withNode(
    draft.finish(-total * Math.expm1(logShare.high)),
    isLeft,
    node,
    endWeight(total, logShare),
  );
}

function jacobiLobatto(free: number, alpha: number, beta: number, total: number): QuadratureRule {
  const [a, b] = [alpha + 1, beta + 1];
  // Times the distance from one end, the rule is a Radau rule at the other.
  const [left, right] = [logEndShare(free, b, a + 1), logEndShare(free, a, b + 1)];
  const [leftMass, rightMass] = [total * (a / (a + b)), total * (b / (a + b))];
  const inner = -leftMass * Math.expm1(left.high) - rightMass * Math.expm1(right.high);
  const rule = draftJacobi(free, a, b, (fromLeft, fromRight) => 1 / (fromLeft * fromRight)).finish(
    inner,
  );
  return withNode(
    withNode(rule, true, -1, endWeight(leftMass, left)),
    false,
    1,
    endWeight(rightMass, right),
  );
}

/** The last pivot of `x I − J`, for the matrix without its last row and column. */
function lastPivot({ diagonal, offDiagonal }: JacobiMatrix, x: number): number {
  let pivot = x - diagonal[0];
  for (let k = 1; k < offDiagonal.length; k++)
    pivot = x - diagonal[k] - offDiagonal[k - 1] * (offDiagonal[k - 1] / pivot);
  return pivot;
}

/** `rule`, with the computed node nearest to each of `fixed` replaced by it. */
function pinNodes(rule: QuadratureRule, ...fixed: number[]): QuadratureRule {
  for (const node of fixed) {
    const distances = rule.nodes.map((x) => Math.abs(x - node));
    rule.nodes[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))] = node;
  }
  return rule;
}

/**
 * The `n`-point rule with one node fixed, exact to degree `2n − 2`. At an end of a Jacobi or
 * Laguerre weight it costs O(n) operations, and otherwise O(n²).
 *
 * @see Golub, Some modified matrix eigenvalue problems (1973)
 * @example
 * gaussRadau(legendreRecurrence(), 2, -1); // nodes −1 and 1/3, weights 1/2 and 3/2
 */
export function gaussRadau(
  recurrence: Recurrence,
  n: number,
  node: number,
  options: RuleOptions = {},
): QuadratureRule {
  checkRecurrence("recurrence", recurrence);
  checkSize("n", n);
  checkNumber("node", node);
  checkRuleOptions(options);
  const total = totalOf(recurrence.mass, options);
  if (n === 1) return { nodes: Float64Array.of(node), weights: Float64Array.of(total) };
  const classical = classicalRadau(recurrence, n - 1, node, total);
  if (classical) return classical;
  const matrix = jacobiMatrix(recurrence, n);
  const coupling = matrix.offDiagonal[n - 2];
  matrix.diagonal[n - 1] = node - coupling * (coupling / lastPivot(matrix, node));
  if (!Number.isFinite(matrix.diagonal[n - 1])) {
    throw new ArgumentRangeError(
      "node",
      `no zero of the polynomial of degree ${n - 1}`,
      String(node),
    );
  }
  return pinNodes(ruleOfMatrix(matrix, total), node);
}

/**
 * The `n`-point rule with two nodes fixed, exact to degree `2n − 3`. At the ends of a Jacobi weight
 * it costs O(n) operations, and otherwise O(n²).
 *
 * @example
 * gaussLobatto(legendreRecurrence(), 3, -1, 1); // Simpson's rule
 */
export function gaussLobatto(
  recurrence: Recurrence,
  n: number,
  left = -1,
  right = 1,
  options: RuleOptions = {},
): QuadratureRule {
  checkRecurrence("recurrence", recurrence);
  checkSize("n", n, 2);
  checkNumber("left", left);
  checkNumber("right", right, `a finite number above ${left}`, (x) => x > left && x < Infinity);
  checkRuleOptions(options);
  const total = totalOf(recurrence.mass, options);
  const { family } = recurrence;
  if (family?.name === "jacobi" && left === -1 && right === 1 && n > 2)
    return jacobiLobatto(n - 2, family.alpha, family.beta, total);
  const matrix = jacobiMatrix(recurrence, n);
  const [atLeft, atRight] = [1 / lastPivot(matrix, left), 1 / lastPivot(matrix, right)];
  const square = (right - left) / (atRight - atLeft);
  if (!(square > 0 && square < Infinity)) {
    throw new ArgumentRangeError(
      "left and right",
      "nodes of a rule with positive weights, such as the ends of the interval",
      `${left} and ${right}`,
    );
  }
  matrix.diagonal[n - 1] = (left * atRight - right * atLeft) / (atRight - atLeft);
  matrix.offDiagonal[n - 2] = Math.sqrt(square);
  return pinNodes(ruleOfMatrix(matrix, total), left, right);
}
