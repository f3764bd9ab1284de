import { tridiagonalEigen } from "@favard/eigen";
import { exponentOf } from "../numbers/scaled";
import type { JacobiMatrix } from "../recurrence/forms";

/** Receives node `k`, and its share of the mass as `mantissa · 2^exponent`. */
export type NodeVisitor = (k: number, node: number, mantissa: number, exponent: number) => void;

/** The eigenvalues of a Jacobi matrix, and the first row of its eigenvectors. */
export interface Spectrum {
  readonly values: Float64Array;
  readonly firstComponents: Float64Array;
}

/** Stands for a zero pivot, in a matrix scaled to entries near 1. */
const TINY_PIVOT = 2 ** -300;

/**
 * Eigenvectors by twisted factorisation: the recurrence runs from both ends toward the largest
 * entry, so it is stable both ways, and the first entry is a product that keeps its digits.
 *
 * @see Parlett and Dhillon, Fernando's solution to Wilkinson's problem (1997)
 */
class TwistedSolver {
  /** The square of the first entry of the last unit eigenvector, as `mantissa · 2^exponent`. */
  mantissa = Number.NaN;
  exponent = 0;
  /** The power of two by which the matrix, and so each argument of `solve`, is divided. */
  readonly scale: number;
  private twist = 0;
  private readonly d: Float64Array;
  private readonly e: Float64Array;
  private readonly squares: Float64Array;
  private readonly fromTop: Float64Array;
  private readonly fromBottom: Float64Array;

  constructor({ diagonal, offDiagonal }: JacobiMatrix, eigenvalues: Float64Array) {
    const n = diagonal.length;
    this.scale = 2 ** exponentOf(Math.max(-eigenvalues[0], eigenvalues[n - 1]));
    this.d = diagonal.map((entry) => entry / this.scale);
    this.e = offDiagonal.map((entry) => entry / this.scale);
    this.squares = this.e.map((entry) => entry * entry);
    this.fromTop = new Float64Array(n);
    this.fromBottom = new Float64Array(n);
  }

  /** Solves at `x + offset`, and returns the Rayleigh quotient's correction to that. */
  solve(x: number, offset: number): number {
    const { d, e, squares, fromTop, fromBottom } = this;
    const last = d.length - 1;
    for (let k = 0, top = 0, bottom = 0; k <= last; k++) {
      fromTop[k] = d[k] - x - top - offset || TINY_PIVOT;
      fromBottom[last - k] = d[last - k] - x - bottom - offset || TINY_PIVOT;
      if (k === last) break;
      top = squares[k] / fromTop[k];
      bottom = squares[last - k - 1] / fromBottom[last - k];
    }
    let twist = 0;
    let residual = Infinity;
    for (let k = 0; k <= last; k++) {
      const gamma = fromTop[k] + fromBottom[k] - (d[k] - x - offset);
      if (!(Math.abs(gamma) < Math.abs(residual))) continue;
      residual = gamma;
      twist = k;
    }
    let sum = 1;
    for (let k = twist + 1, z = 1; k <= last && Math.abs(z) > 1e-150; k++) {
      z *= e[k - 1] / fromBottom[k];
      sum += z * z;
    }
    let z = 1;
    let exponent = 0;
    for (let k = twist - 1; k >= 0; k--) {
      z *= e[k] / fromTop[k];
      if (exponent === 0) sum += z * z;
      if (Math.abs(z) > 2 ** -400) continue;
      z *= 2 ** 400;
      exponent -= 400;
    }
    this.mantissa = (z * z) / sum;
    this.exponent = 2 * exponent;
    this.twist = twist;
    return residual / sum;
  }

  /** The product of `probe` with the last eigenvector, scaled so that its first entry is positive. */
  project(probe: Float64Array): number {
    const { e, fromTop, fromBottom, twist } = this;
    let [sum, sign] = [probe[twist], 1];
    for (let k = twist + 1, z = 1; k < probe.length; k++) {
      z *= -e[k - 1] / fromBottom[k];
      sum += z * probe[k];
    }
    for (let k = twist - 1, z = 1; k >= 0; k--) {
      z *= -e[k] / fromTop[k];
      sum += z * probe[k];
      sign *= -Math.sign(fromTop[k]);
    }
    return sign * sum;
  }
}

/** Gives a positive multiple of the product of `probe` with eigenvector `j`, in O(n) operations. */
export function projections(
  matrix: JacobiMatrix,
  eigenvalues: Float64Array,
  probe: Float64Array,
): (j: number) => number {
  const solver = new TwistedSolver(matrix, eigenvalues);
  return (j) => {
    solver.solve(eigenvalues[j] / solver.scale, 0);
    return solver.project(probe);
  };
}

/**
 * Visits the nodes of a Jacobi matrix from number `first` on. Each whose share of the mass is at
 * most `trusted` is refined, in O(n) operations.
 */
export function visitNodes(
  matrix: JacobiMatrix,
  first: number,
  visit: NodeVisitor,
  spectrum?: Spectrum,
  trusted = Infinity,
): void {
  const { values, firstComponents } =
    spectrum ?? tridiagonalEigen(matrix.diagonal, matrix.offDiagonal, { vectors: "first" });
  const n = values.length;
  const solver = new TwistedSolver(matrix, values);
  const { scale } = solver;
  for (let k = first; k < n; k++) {
    const gap =
      Math.min(
        k > 0 ? values[k] - values[k - 1] : Infinity,
        k < n - 1 ? values[k + 1] - values[k] : Infinity,
      ) / scale;
    const share = firstComponents[k] ** 2;
    // Vectors found one by one err by ε / gap, independently. Where that would show in the sum of a
    // cluster's weights, the orthogonal vectors serve better.
    if (gap < 1e-13 || share > Math.min(trusted, 1e4 * gap)) {
      visit(k, values[k], share, 0);
      continue;
    }
    const x = values[k] / scale;
    const offset = solver.solve(x, 0);
    const rest = solver.solve(x, offset);
    visit(k, (x + (offset + rest)) * scale, solver.mantissa, solver.exponent);
  }
}
