// The roots of f(λ) = 1 + Σ wᵢ / (dᵢ − λ), one between each pole and the next.
import type { Address } from "@favard/kernels/internal-heap";
import { ConvergenceError } from "../errors";
import { entry, type HeapPoints, type Multipole } from "../multipole/sums";
import type { Box, Points } from "../multipole/tree";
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
  private value = NaN;
  private size = NaN;
  private leftSlope = NaN;
  private rightSlope = NaN;
  private farSlope = NaN;
  private readonly charges: Address;
  private readonly sums: Address;
  /** Poles far from a leaf give it a smooth field, found once for all its roots and steps. */
  private readonly field: Address;
  private readonly slopes: Address;

  constructor(
    private readonly method: Multipole,
    private readonly poles: HeapPoints,
    private readonly d: Float64Array,
    private readonly weights: Float64Array,
  ) {
    this.charges = method.arena.store(weights);
    this.sums = method.zeros(4);
    const moments = method.moments(poles, this.charges);
    this.field = method.farField(moments, 1);
    this.slopes = method.farField(moments, 2);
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
    const { method, poles, charges, sums } = this;
    const { addSecularSums, interpolateAt } = method.kernels;
    const { f64 } = method.arena.heap;
    const at = sums / 8;
    f64[at] = f64[at + 1] = f64[at + 2] = f64[at + 3] = 0;
    for (const { start, end } of leaf.near) {
      const split = Math.max(start, Math.min(end, j + 1));
      addSecularSums({
        poles: entry(poles.base, start),
        weights: entry(charges, start),
        count: split - start,
        isDown: false,
        origin,
        tau,
        sums,
      });
      addSecularSums({
        poles: entry(poles.base, split),
        weights: entry(charges, split),
        count: end - split,
        isDown: true,
        origin,
        tau,
        sums: entry(sums, 2),
      });
    }
    const [{ table }, t] = [method, (origin - leaf.left + tau) / leaf.width];
    const far = leaf.isExpanded
      ? interpolateAt({ table, values: entry(this.field, leaf.at), t })
      : 0;
    this.farSlope = leaf.isExpanded
      ? interpolateAt({ table, values: entry(this.slopes, leaf.at), t })
      : 0;
    this.value = 1 + far + f64[at] + f64[at + 2];
    this.size = 1 + Math.abs(far) - f64[at] + f64[at + 2];
    this.leftSlope = f64[at + 1];
    this.rightSlope = f64[at + 3];
  }
}

/** All the roots, in linear time. The poles `d` end with one of no weight, past the last root. */
export function secularRoots(
  method: Multipole,
  poles: HeapPoints,
  d: Float64Array,
  weights: Float64Array,
): Points {
  const f = new SecularFunction(method, poles, d, weights);
  const roots = {
    base: new Float64Array(weights.length),
    offset: new Float64Array(weights.length),
  };
  for (const leaf of method.tree.leaves)
    for (let j = leaf.start; j < leaf.end; j++) f.solve(leaf, j, roots);
  return roots;
}
