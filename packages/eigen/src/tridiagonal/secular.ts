// The roots of f(λ) = 1 + Σ wᵢ / (dᵢ − λ), one between each pole and the next.
import { ConvergenceError } from "../errors";
import { interpolate } from "../multipole/chebyshev";
import { farField, momentsOf } from "../multipole/sums";
import type { Box, Points, Tree } from "../multipole/tree";
import { EPSILON } from "../scaling";

/** After this many rational steps, every other step is a bisection. */
const PATIENCE = 30;
const MAX_STEPS = 500;

/** The root between 0 and `gap` of `constant − near / τ + other / (gap − τ)`. */
function modelRoot(constant: number, near: number, other: number, gap: number): number {
  const linear = constant * gap + near + other;
  const root = Math.sqrt((constant * gap - near + other) ** 2 + 4 * near * other);
  return linear > 0 ? (2 * near * gap) / (linear + root) : (linear - root) / (2 * constant);
}

class SecularFunction {
  /** The value at the last point, the sum of its terms' moduli, and the parts of its slope. */
  private value = 0.5;
  private size = 0.5;
  private leftSlope = 0.5;
  private rightSlope = 0.5;
  private farSlope = 0.5;
  private readonly d: Float64Array;
  /** Poles far from a leaf give it a smooth field, found once for all its roots and steps. */
  private readonly field: Float64Array;
  private readonly slopes: Float64Array;

  constructor(
    tree: Tree,
    poles: Points,
    private readonly weights: Float64Array,
  ) {
    const moments = momentsOf(tree, poles, weights);
    this.d = poles.base;
    this.field = farField(tree, moments, 1);
    this.slopes = farField(tree, moments, 2);
  }

  /** Finds root `j`, as an offset from the nearer pole, by Li's "middle way" within a bracket. */
  solve(leaf: Box, j: number, roots: Points): void {
    const { d, weights } = this;
    const isLast = j === weights.length - 1;
    const width = d[j + 1] - d[j];
    this.evaluate(leaf, j, d[j], width / 2);
    const isLeft = isLast || this.value >= 0;
    const [origin, other] = isLeft ? [j, j + 1] : [j + 1, j];
    const gap = d[other] - d[origin];
    const otherWeight = isLast ? 0 : weights[other];
    // The offset lies between these, of which the first is nearer to the pole.
    let inner = 0;
    let outer = isLast ? gap : gap / 2;
    let tau = modelRoot(
      this.value + (weights[origin] - otherWeight) / (gap / 2),
      weights[origin],
      otherWeight,
      gap,
    );
    for (let step = 0; step < MAX_STEPS; step++) {
      const isInside = Math.abs(tau) > Math.abs(inner) && Math.abs(tau) <= Math.abs(outer);
      if (!isInside || (step > PATIENCE && step % 2 === 0)) tau = (inner + outer) / 2;
      if (tau === gap) tau = gap / 2;
      this.evaluate(leaf, j, d[origin], tau);
      const { value, size, leftSlope, rightSlope, farSlope } = this;
      if (value < 0 === isLeft) inner = tau;
      else outer = tau;
      const nearTerm = tau * (isLeft ? leftSlope : rightSlope);
      const otherTerm = (gap - tau) * ((isLeft ? rightSlope : leftSlope) + farSlope);
      const next = modelRoot(
        value + nearTerm - otherTerm,
        tau * nearTerm,
        (gap - tau) * otherTerm,
        gap,
      );
      const isRoot = Math.abs(value) <= 8 * EPSILON * size;
      if (isRoot || Math.abs(outer - inner) <= 2 * EPSILON * Math.abs(tau)) {
        roots.base[j] = d[origin];
        roots.offset[j] = (next - inner) * (next - outer) < 0 ? next : tau;
        return;
      }
      tau = next;
    }
    throw new ConvergenceError("The secular equation", MAX_STEPS);
  }

  private evaluate(leaf: Box, j: number, origin: number, tau: number): void {
    const { d, weights } = this;
    let left = 0;
    let right = 0;
    let leftSlope = 0;
    let rightSlope = 0;
    for (const { start, end } of leaf.near) {
      // Towards the root, so that the large terms are added last.
      for (let i = start, stop = Math.min(end, j + 1); i < stop; i++) {
        const inverse = 1 / (d[i] - origin - tau);
        const term = weights[i] * inverse;
        left += term;
        leftSlope += term * inverse;
      }
      for (let i = end - 1, stop = Math.max(start, j + 1); i >= stop; i--) {
        const inverse = 1 / (d[i] - origin - tau);
        const term = weights[i] * inverse;
        right += term;
        rightSlope += term * inverse;
      }
    }
    const position = (origin - leaf.left + tau) / leaf.width;
    const far = leaf.isExpanded ? interpolate(this.field, leaf.at, position) : 0;
    this.farSlope = leaf.isExpanded ? interpolate(this.slopes, leaf.at, position) : 0;
    this.value = 1 + far + left + right;
    this.size = 1 + Math.abs(far) - left + right;
    this.leftSlope = leftSlope;
    this.rightSlope = rightSlope;
  }
}

/** All the roots, in linear time. `poles` ends with one of no weight, well past the last root. */
export function secularRoots(tree: Tree, poles: Points, weights: Float64Array): Points {
  const f = new SecularFunction(tree, poles, weights);
  const roots = {
    base: new Float64Array(weights.length),
    offset: new Float64Array(weights.length),
  };
  for (const leaf of tree.leaves)
    for (let j = leaf.start; j < leaf.end; j++) f.solve(leaf, j, roots);
  return roots;
}
