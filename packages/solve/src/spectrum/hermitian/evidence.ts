// Bounds on the errors of the eigenvalues of a Hermitian problem.
import { norm, type Vector } from "@favard/kernels";
import { abs, re } from "@favard/kernels/internal-data";
import { copyVector } from "../../inspect/vectors";
import { divided, inner, subtract } from "../columns";
import type { Pencil } from "../pencil";
import { productsOf } from "../products";
import type { Pair } from "../verdict";

/** `(A − shift M)⁻¹`; or with no shift, `M⁻¹`. */
export interface Inverse {
  readonly shift?: number;
  solve(residuals: readonly Vector[]): Vector[];
}

/** A pair, with what a closer bound on its error needs. */
export interface Mode extends Pair {
  readonly value: number;
  /** The part of `error` that no gap reduces. */
  readonly bias: number;
  /** `A x − λ M x`, kept only if a closer bound is needed. */
  readonly residual?: Vector;
}

/** A mode, and the step of inverse iteration that would improve it. */
export interface Examined {
  readonly mode: Mode;
  readonly step: Vector;
  /** The length of that step across the vector, in the inner product of the problem. */
  readonly turn: number;
}

/** An eigenvalue that is this much nearer the shift than another is deflated in judging that one. */
const NEARER = 64;
/** The most values that are bounded as one cluster. */
const CLUSTER = 64;

interface Quotient {
  readonly value: number;
  readonly vector: Vector;
  readonly residual: Vector;
  readonly floor: number;
}

/** The Rayleigh quotients of `vectors`, which come back with length 1 in the problem's inner product. */
function quotientsOf({ A, mass, isBuckling }: Pencil, vectors: readonly Vector[]): Quotient[] {
  const [stiff, heavy] = [productsOf(A, vectors), productsOf(mass, vectors)];
  return vectors.map((x, j) => {
    const [Ax, Mx] = [stiff[j].image, heavy[j].image];
    const [energy, weight] = [re(inner(x, Ax)), re(inner(x, Mx))];
    const r = subtract(Ax, energy / weight, Mx);
    // What the two sums lost to rounding is left in the residual.
    const lost = re(inner(x, r)) / weight;
    const value = energy / weight + lost;
    const length = Math.sqrt(isBuckling ? energy : weight);
    const terms = stiff[j].terms + Math.abs(value) * heavy[j].terms;
    return {
      value,
      vector: divided(x, length),
      residual: divided(subtract(r, lost, Mx), length),
      floor: (2 * Number.EPSILON * terms) / Math.abs(weight),
    };
  });
}

/**
 * Judges `vectors`. With `d = M⁻¹ r`, an eigenvalue lies within `‖d‖` of the Rayleigh quotient. With
 * `d = (A − σ M)⁻¹ r`, one of the inverted operator lies within a share `‖d‖` of `1 / (λ − σ)`, and huge
 * entries or tiny masses do not matter. Both lengths are in the problem's inner product.
 *
 * @see Parlett, "The symmetric eigenvalue problem" (1980), chapters 11 and 15; Ericsson and Ruhe, "The
 * spectral transformation Lanczos method" (1980)
 */
export function examine(
  pencil: Pencil,
  vectors: readonly Vector[],
  { shift, solve }: Inverse,
  known: readonly Pick<Mode, "value" | "vector">[] = [],
): Examined[] {
  const metric = pencil.isBuckling ? pencil.A : pencil.mass;
  const quotients = quotientsOf(pencil, vectors).filter(({ value, vector }) =>
    Number.isFinite(value + norm(vector)),
  );
  for (const { value, floor } of quotients)
    if (Math.abs(value) <= floor) pencil.tolerance.noteZero(floor);
  const steps = solve(quotients.map(({ residual }) => residual));
  const images = productsOf(metric, steps).map(({ image }) => image);
  const leaks = quotients.map(() => 0);
  if (shift !== undefined) {
    // The inverse magnifies a trace of a far nearer eigenvector, which harms the value only as its square.
    const changed = [...quotients.keys()].filter((j) => {
      const far = quotients[j].value - shift;
      const nearer = [...known, ...quotients].filter(
        ({ value }) => NEARER * Math.abs(value - shift) < Math.abs(far),
      );
      for (const [k, part] of nearer.map(({ vector }) => inner(vector, images[j])).entries()) {
        subtract(steps[j], part, nearer[k].vector);
        leaks[j] += (2 * (abs(part) * (nearer[k].value - shift)) ** 2) / Math.abs(far);
      }
      return nearer.length > 0;
    });
    const again = productsOf(
      metric,
      changed.map((j) => steps[j]),
    );
    for (const [k, j] of changed.entries()) images[j] = again[k].image;
  }
  return quotients.map(({ value, vector, residual, floor }, j) => {
    const length = Math.sqrt(Math.abs(re(inner(steps[j], images[j]))));
    const along = abs(inner(vector, images[j]));
    const lever =
      shift === undefined ? 1 : length < 1 ? Math.abs(value - shift) / (1 - length) : Infinity;
    const rounding = leaks[j] + 2 * Number.EPSILON * Math.abs(value);
    const bias = rounding + (shift === undefined ? along : lever * (along + length ** 2));
    const estimate = { value, error: rounding + lever * length, floor };
    const kept = pencil.tolerance.needsCloserBound(estimate) ? residual : undefined;
    return {
      mode: {
        ...estimate,
        vector,
        bias,
        residual: kept,
        residualNorm: pencil.residualNorm(residual),
      },
      step: steps[j],
      turn: Math.sqrt(Math.max(0, length ** 2 - along ** 2)),
    };
  });
}

/** The vector after its step. */
export function improved({ mode, step }: Examined): Vector {
  return subtract(copyVector(mode.vector), 1, step);
}

/**
 * `modes`, with the bounds that hold where no other eigenvalue is nearer than `clearance` says. The
 * error is then the square of the residual over the gap, of a value or of a cluster round it.
 *
 * @see Kato, "On the upper and lower bounds of eigenvalues" (1949); Mathias, "Quadratic residual bounds
 * for the Hermitian eigenvalue problem" (1998)
 */
export function sharpened(
  { isBuckling }: Pencil,
  modes: readonly Mode[],
  clearance: (value: number) => number,
): Mode[] {
  return modes.map((mode) => {
    const { value, residual, bias } = mode;
    if (!residual) return mode;
    const gapTo = (other: Mode): number => Math.abs(other.value - value) - other.error;
    const others = modes.filter((other) => other !== mode).sort((p, q) => gapTo(p) - gapTo(q));
    const clear = clearance(value);
    let [error, squares, couplings] = [mode.error, mode.error ** 2, 0];
    for (let k = 0; k <= Math.min(others.length, CLUSTER); k++) {
      const gap = Math.min(clear, k < others.length ? gapTo(others[k]) : Infinity);
      if (gap > 0) error = Math.min(error, bias + Math.sqrt(couplings) + (2 * squares) / gap);
      if (gap === clear || error <= 2 * (bias + Math.sqrt(couplings))) break;
      squares += others[k].error ** 2;
      couplings += (abs(inner(others[k].vector, residual)) * (isBuckling ? value : 1)) ** 2;
    }
    return { ...mode, error };
  });
}
