// Estimates of the errors of eigenvalues, from their right and left vectors. All vectors are complex.
import { norm, type Operator, type Scalar, type Vector } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  conj,
  dataOf,
  div,
  im,
  re,
  sub,
} from "@favard/kernels/internal-data";
import { applyOperator } from "../../inspect/vectors";
import { divided, inner, subtract } from "../columns";
import type { Factorer } from "../factors";
import { productsOf } from "../products";
import type { Estimate, Tolerance } from "../verdict";
import { adjoint, type Inverted, type Problem } from "./problem";

/** An eigenvalue and a vector for it. */
export interface Ritz {
  readonly value: Scalar;
  readonly vector: Vector;
}

/** An eigenvalue with both its vectors. */
export interface Triple extends Estimate, Ritz {
  readonly left: Vector;
  /** What the two-sided Rayleigh quotient would add to the value. */
  readonly correction: Scalar;
}

/** Left vectors whose values are within this share of the best match are tried too. */
const MATCH = 2 ** -20;
/** Inverse iteration keeps this share of a value away from it, so that its copies keep their own vectors. */
const OFFSET = 2 ** -32;
/** It may move a value by this share, and no more: it is to find digits, and not other eigenvalues. */
const MOVE = 2 ** -10;

/** `|x|ᵀ |y|` */
function overlapOf(x: Vector, y: Vector): number {
  const [{ abs }, a, b] = [arithmeticOf("complex"), dataOf(x), dataOf(y)];
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += abs(a, i) * abs(b, i);
  return sum;
}

/** Judges the pairs of one problem. */
export class Examiner {
  /** `Aᴴ` and `Mᴴ` */
  readonly adjoints: Pick<Problem, "A" | "mass">;

  constructor(private readonly problem: Problem) {
    this.adjoints = { A: adjoint(problem.A), mass: problem.mass && adjoint(problem.mass) };
  }

  /** For each of `rights`, the best of the pairs `lefts` of the adjoint problem. */
  match(rights: readonly Ritz[], lefts: readonly Ritz[]): Vector[] {
    const { mass, grain } = this.problem;
    const images = productsOf(
      mass,
      rights.map(({ vector }) => vector),
    );
    return rights.map(({ value, vector }, j) => {
      const gaps = lefts.map((left) => abs(sub(conj(left.value), value)));
      const least = Math.min(...gaps.filter((gap) => gap < Infinity));
      const near = lefts.filter(
        (_, k) => gaps[k] <= 2 * least + MATCH * Math.max(abs(value), MATCH * grain),
      );
      const overlaps = near.map((left) => abs(inner(left.vector, images[j].image)));
      return near[overlaps.indexOf(Math.max(...overlaps))]?.vector ?? vector;
    });
  }

  /**
   * With the true left vector `y`, the error of a value is exactly `yᴴ r / yᴴ M x`. The same holds with
   * the sides exchanged, and for the inverted problem. Each sum is bounded term by term.
   *
   * @see Wilkinson, "The algebraic eigenvalue problem" (1965), chapter 2
   */
  examine(rights: readonly Ritz[], Y: readonly Vector[], inverted?: Inverted): Triple[] {
    const { problem, adjoints } = this;
    const X = rights.map(({ vector }) => vector);
    const [AX, MX] = [problem.A, problem.mass].map((A) => productsOf(A, X, Y));
    const [AY, MY] = [adjoints.A, adjoints.mass].map((A) => productsOf(A, Y));
    return rights.map(({ value, vector: x }, j) => {
      const [y, Mx, My] = [Y[j], MX[j].image, MY[j].image];
      const [r, s] = [subtract(AX[j].image, value, Mx), subtract(AY[j].image, conj(value), My)];
      let sum = overlapOf(y, r) + overlapOf(x, s);
      if (inverted?.isFaithful) {
        const { inverse, shift } = inverted;
        const steps =
          overlapOf(My, applyOperator(inverse, r)) + overlapOf(Mx, applyOperator(inverse, s, true));
        sum = Math.min(sum, abs(sub(value, shift)) * steps);
      }
      const overlap = Math.max(
        abs(inner(y, Mx)),
        Number.EPSILON * Math.min(norm(y) * norm(Mx), norm(x) * norm(My)),
      );
      return {
        ...{ value, vector: x, left: y },
        error: (2 * sum) / overlap + 2 * Number.EPSILON * abs(value),
        floor: (2 * Number.EPSILON * (AX[j].terms + abs(value) * MX[j].terms)) / overlap,
        correction: div(inner(y, r), inner(y, Mx)),
      };
    });
  }

  /** `triple` after inverse iteration on both sides, if that makes it better. `values` are all that are known. */
  refine(
    triple: Triple,
    values: readonly Scalar[],
    factorer: Factorer,
    tolerance: Tolerance,
  ): Triple {
    const { problem, adjoints } = this;
    const size = Math.max(abs(triple.value), MATCH * problem.grain);
    const [, separation = Infinity] = values
      .map((value) => abs(sub(value, triple.value)))
      .sort((a, b) => a - b);
    const isReal =
      im(triple.value) === 0 && problem.A.field === "real" && problem.mass?.field !== "complex";
    const step = (inverse: Operator, M: Operator | undefined, x: Vector, isLeft: boolean): Vector =>
      divided(applyOperator(inverse, M ? applyOperator(M, x) : x, isLeft));
    let best = triple;
    for (let round = 0; round < 2 && problem.invert && tolerance.needsCloserBound(best); round++) {
      const point = sub(isReal ? re(best.value) : best.value, OFFSET * size);
      const { inverse } = problem.invert(factorer, point);
      // A left vector that was no match has nothing of the right one in it.
      let [x, y] = [best.vector, best.error < MOVE * size ? best.left : best.vector];
      for (let k = 0; k < 2; k++)
        [x, y] = [step(inverse, problem.mass, x, false), step(inverse, adjoints.mass, y, true)];
      if (!Number.isFinite(norm(x) + norm(y))) break;
      const [{ correction }] = this.examine([{ value: best.value, vector: x }], [y]);
      const value = add(best.value, isReal ? re(correction) : correction);
      const [moved] = this.examine([{ value, vector: x }], [y]);
      const distance = abs(sub(value, triple.value));
      const isSame = distance <= Math.max(Math.min(MOVE * size, separation / 3), OFFSET * size);
      const next = isSame ? moved : this.examine([best], [y])[0];
      if (!(next.error + next.floor < best.error + best.floor)) break;
      best = next;
    }
    return best;
  }
}

/**
 * The estimate for a value that is one of a cluster of `values`. Near a defective eigenvalue of order
 * `k`, the error grows as the `k`th root of a perturbation, and the first-order figure misleads.
 */
export function inCluster(triple: Triple, values: readonly Scalar[], grain: number): Triple {
  const { value, error, floor } = triple;
  const [total, size] = [error + floor, Math.max(abs(value), grain)];
  const gaps = values
    .map((other) => abs(sub(other, value)))
    .filter((gap) => gap < Infinity)
    .sort((a, b) => a - b);
  if (!(total > gaps[1] / 4 && total < Infinity)) return triple;
  let logarithm = Math.log(total);
  for (let k = 2; k <= gaps.length; k++) {
    logarithm += Math.log(Math.max(gaps[k - 1], Number.EPSILON * size));
    const radius = k * Math.exp(logarithm / k);
    if (radius >= gaps[k] / 2) continue;
    // Copies that are not defective keep their first-order figure.
    const factor = Math.max(radius, Math.min(total, Math.sqrt(Number.EPSILON) * size)) / total;
    return total < Number.EPSILON ** 0.75 * size
      ? triple
      : { ...triple, error: factor * error, floor: factor * floor };
  }
  return triple;
}
