import { DoubleDouble } from "../numbers/double-double";
import { exponentOf, scaledExp, timesPowerOfTwo } from "../numbers/scaled";
import type { QuadratureRule, ScaledQuadratureRule } from "./rule";

/** A rule under construction, whose weights have any range and lack a common factor. */
export class RuleDraft {
  readonly nodes: Float64Array;
  private readonly mantissas: Float64Array;
  private readonly exponents: Float64Array;
  /** The logarithm of what turns each weight into a scaled one, as pairs of doubles. */
  private readonly decay: Float64Array;

  constructor(n: number, isScaled = false) {
    this.nodes = new Float64Array(n);
    this.mantissas = new Float64Array(n);
    this.exponents = new Float64Array(n);
    this.decay = new Float64Array(isScaled ? 2 * n : 0);
  }

  set(k: number, node: number, mantissa: number, exponent: number, decay?: DoubleDouble): void {
    const shift = exponentOf(mantissa);
    this.nodes[k] = node;
    this.mantissas[k] = mantissa * 2 ** -shift;
    this.exponents[k] = exponent + shift;
    if (!decay) return;
    this.decay[2 * k] = decay.high;
    this.decay[2 * k + 1] = decay.low;
  }

  /** Fills the lower half with the reflection of the upper. */
  mirror(): void {
    const { nodes, mantissas, exponents, decay } = this;
    for (let k = 0, twin = nodes.length - 1; k < twin; k++, twin--) {
      nodes[k] = -nodes[twin];
      mantissas[k] = mantissas[twin];
      exponents[k] = exponents[twin];
      if (decay.length > 0) decay.copyWithin(2 * k, 2 * twin, 2 * twin + 2);
    }
  }

  /** The rule whose weights sum to `total`. */
  finish(total: number): QuadratureRule {
    const { nodes, mantissas, exponents } = this;
    const top = exponents.reduce((a, b) => Math.max(a, b));
    const sum = new DoubleDouble();
    for (let k = 0; k < nodes.length; k++)
      sum.addNumber(timesPowerOfTwo(mantissas[k], exponents[k] - top));
    const shift = exponentOf(total);
    const factor = new DoubleDouble(total * 2 ** -shift).divide(sum);
    for (let k = 0; k < nodes.length; k++) {
      mantissas[k] = sum.copy(factor).multiplyNumber(mantissas[k]).high;
      exponents[k] += shift - top;
    }
    return {
      nodes,
      weights: mantissas.map((mantissa, k) => timesPowerOfTwo(mantissa, exponents[k])),
    };
  }

  /** The same, with scaled weights. */
  finishScaled(total: number): ScaledQuadratureRule {
    const rule = this.finish(total);
    const scaledWeights = this.mantissas.map((mantissa, k) => {
      const growth = scaledExp(new DoubleDouble(this.decay[2 * k], this.decay[2 * k + 1]));
      return timesPowerOfTwo(mantissa * growth.mantissa, this.exponents[k] + growth.exponent);
    });
    return { ...rule, scaledWeights };
  }
}
