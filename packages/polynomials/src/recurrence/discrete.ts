import { checkNumber } from "@favard/kernels/internal-checks";
import { hypot } from "@favard/kernels/internal-data";
import { asReal, asWeights, checkEnoughNodes, checkSize } from "../checks";
import { type Recurrence, storedRecurrence } from "./recurrence";

/**
 * The leading part of the Jacobi matrix of a discrete measure, built a node at a time by plane
 * rotations, which also take values at the nodes to the coefficients of their least-squares fit.
 *
 * @see Gragg and Harrod, The numerically stable reconstruction of Jacobi matrices from spectral
 * data (1984)
 */
export class JacobiUpdater {
  readonly diagonal: Float64Array;
  /** The root of the mass, and then the off-diagonal. */
  readonly couplings: Float64Array;
  readonly coefficients: Float64Array;
  residualNorm = 0;
  private size = 0;

  constructor(order: number) {
    this.diagonal = new Float64Array(order);
    this.couplings = new Float64Array(order + 1);
    this.coefficients = new Float64Array(order);
  }

  /** Puts the node's row at the top, and chases it to the bottom. */
  add(node: number, weight: number, value = 0): void {
    if (weight === 0) return;
    const { diagonal, couplings, coefficients, size } = this;
    // The moving row's entries: on the diagonal, towards the finished row, and towards row k.
    let moving = node;
    let above = Math.sqrt(weight);
    let below = 0;
    let bulge = couplings[0];
    let rest = above * value;
    for (let k = 0; k < size; k++) {
      const length = hypot(above, bulge);
      const c = length === 0 ? 1 : above / length;
      const s = length === 0 ? 0 : bulge / length;
      const mixed = s * (diagonal[k] - moving) + 2 * c * below;
      const finished = moving + s * mixed;
      moving = diagonal[k] - s * mixed;
      diagonal[k] = finished;
      couplings[k] = length;
      above = c * mixed - below;
      below = c * couplings[k + 1];
      bulge = s * couplings[k + 1];
      const coefficient = coefficients[k];
      coefficients[k] = c * rest + s * coefficient;
      rest = c * coefficient - s * rest;
    }
    if (size === diagonal.length) {
      this.residualNorm = hypot(this.residualNorm, rest);
      return;
    }
    diagonal[size] = moving;
    couplings[size] = Math.abs(above);
    coefficients[size] = above < 0 ? -rest : rest;
    this.size++;
  }

  /** The orthonormal polynomials, for nodes moved by `shift`. */
  recurrence(shift = 0): Recurrence {
    const root = this.couplings[0];
    const diagonal = this.diagonal.map((entry) => entry + shift);
    const upper = this.couplings.slice(1).fill(1, -1);
    return storedRecurrence(
      { upper, diagonal, lower: this.couplings },
      { p0: 1 / root, mass: root * root },
    );
  }
}

/** The updater that has taken in all the data, with the nodes measured from `origin`. */
export function reduceMeasure(
  nodes: Float64Array,
  weights: Float64Array,
  order: number,
  values?: Float64Array,
): { updater: JacobiUpdater; origin: number } {
  // Rounding would part equal nodes, which polynomials of high degree notice; so they are merged.
  const merged = new Map<number, { weight: number; value: number }>();
  const updater = new JacobiUpdater(order);
  for (const [k, weight] of weights.entries()) {
    if (weight === 0) continue;
    const value = values?.[k] ?? 0;
    const earlier = merged.get(nodes[k]);
    if (earlier) {
      const share = weight / (earlier.weight + weight);
      const difference = value - earlier.value;
      updater.residualNorm = hypot(
        updater.residualNorm,
        Math.sqrt(share * earlier.weight) * difference,
      );
      earlier.weight += weight;
      earlier.value += share * difference;
    } else merged.set(nodes[k], { weight, value });
  }
  checkEnoughNodes("nodes", merged.size, order);
  const mass = weights.reduce((sum, weight) => sum + weight, 0);
  checkNumber("weights", mass, "a finite sum");
  const [low, high] = [Math.min, Math.max].map((pick) => nodes.reduce((a, b) => pick(a, b)));
  // Nodes far from the origin, such as dates, would lose digits in every rotation.
  const origin = low > 0 ? low : Math.min(high, 0);
  for (const [node, { weight, value }] of merged) updater.add(node - origin, weight, value);
  return { updater, origin };
}

/**
 * The first `n` terms of the orthonormal polynomials of a discrete measure, in O(n) operations a
 * node. Nodes may repeat and weights may be zero, so long as `n` distinct nodes count.
 */
export function discreteRecurrence(
  nodes: ArrayLike<number>,
  weights: ArrayLike<number>,
  n: number,
): Recurrence {
  const points = asReal("nodes", nodes);
  checkSize("n", n);
  const { updater, origin } = reduceMeasure(points, asWeights(weights, points.length), n);
  return updater.recurrence(origin);
}
