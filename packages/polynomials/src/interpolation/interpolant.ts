import { ArgumentRangeError } from "@favard/kernels";
import { checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import type { Pointwise } from "../checks";
import type { EvaluationOptions } from "../derivative";
import { scaleToUnit, timesPowerOfTwo } from "../numbers/scaled";
import { type Recurrence, type RecurrenceTerms, termsOf } from "../recurrence/recurrence";
import { finiteCoefficients, multiplyByFactor } from "../series/convert";
import { evaluateSeries } from "../series/evaluate";
import { sweepBackward } from "../series/sweep";
import { expandNewtonForm } from "./newton-form";
import { arrangeNodes, checkOrdering, type OrderingOptions } from "./nodes";

/**
 * An interpolating polynomial that gains or loses a node in O(n) operations. Add nodes in an order
 * that spreads them out; a call that throws changes nothing.
 *
 * @see Gonnet, Efficient construction, update and downdate of the coefficients of interpolants
 * based on polynomials satisfying a three-term recurrence relation (2010)
 * @example
 * new Interpolant(monomialRecurrence(), [0, 1], [0, 1]).add(2, 4).coefficients(); // [0, 0, 1]
 */
export class Interpolant {
  private readonly points = new Set<number>();
  private terms: RecurrenceTerms;
  private c: Float64Array;
  /** The coefficients of `Π (x − node)`, at any scale. */
  private eta: Float64Array = Float64Array.of(1);

  /** Starts from a batch of nodes, by Higham's method. */
  constructor(
    readonly recurrence: Recurrence,
    nodes: ArrayLike<number> = [],
    values: ArrayLike<number> = [],
    options: OrderingOptions = {},
  ) {
    checkOptions(options, { ordering: checkOrdering });
    const { x, arrange } = arrangeNodes(nodes, options);
    this.terms = termsOf(recurrence, x.length);
    this.c = expandNewtonForm(recurrence, x, arrange(values));
    for (const node of x) this.record(node);
  }

  /** The nodes, in the order in which they were taken. */
  nodes(): Float64Array {
    return Float64Array.from(this.points);
  }

  /** The `cₖ` of `Σ cₖ pₖ`, one for each node. */
  coefficients(): Float64Array {
    return this.c.slice();
  }

  /** The polynomial or a derivative, at one point or many. */
  evaluate<X extends number | ArrayLike<number>>(x: X, options?: EvaluationOptions): Pointwise<X> {
    return evaluateSeries(this.recurrence, this.c, x, options);
  }

  /** Raises the degree by one, to pass through `value` at `node` too. */
  add(node: number, value: number): this {
    checkNumber("node", node);
    checkNumber("value", value);
    if (this.points.has(node))
      throw new ArgumentRangeError("node", "a new node", `${node}, which is repeated`);
    const { c, eta, recurrence } = this;
    if (this.terms.diagonal.length < eta.length) {
      this.terms = termsOf(
        recurrence,
        Math.max(eta.length, Math.min(2 * eta.length, recurrence.length)),
      );
    }
    const [g, pi] = [c, eta].map((series) => sweepBackward(this.terms, series, node));
    if (pi.mantissa === 0)
      throw new ArgumentRangeError(
        "node",
        "a point that this basis can tell from the other nodes",
        String(node),
      );
    const miss = value / recurrence.p0 - timesPowerOfTwo(g.mantissa, g.exponent);
    const a = timesPowerOfTwo(miss / pi.mantissa, -pi.exponent);
    this.c = finiteCoefficients(
      "recurrence",
      eta.map((entry, k) => (k < c.length ? c[k] : 0) + a * entry),
    );
    this.record(node);
    return this;
  }

  /** Lowers the degree by one, to pass through the other nodes only. */
  remove(node: number): this {
    checkNumber("node", node, "one of the nodes", (x) => this.points.has(x));
    const { upper, diagonal, lower } = this.terms;
    const degree = this.c.length - 1;
    const eta = new Float64Array(degree + 1);
    for (let k = degree; k >= 0; k--) {
      let sum = this.eta[k + 1];
      if (k < degree) sum += (node - diagonal[k + 1]) * eta[k + 1];
      if (k + 1 < degree) sum -= lower[k + 2] * eta[k + 2];
      eta[k] = sum / upper[k];
    }
    scaleToUnit(eta);
    const a = this.c[degree] / eta[degree];
    this.c = finiteCoefficients(
      "recurrence",
      this.c.subarray(0, degree).map((entry, k) => entry - a * eta[k]),
    );
    this.eta = eta;
    this.points.delete(node);
    return this;
  }

  private record(node: number): void {
    this.eta = multiplyByFactor(this.terms, this.eta, node);
    scaleToUnit(this.eta);
    this.points.add(node);
  }
}
