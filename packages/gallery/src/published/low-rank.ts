// Matrices that are Hermitian, unitary or shifted unitary but for a term of low rank.
import {
  ArgumentRangeError,
  ComplexVector,
  DenseMatrix,
  dot,
  type Field,
  norm,
  type Scalar,
  SparseMatrix,
} from "@favard/kernels";
import {
  checkArray,
  checkInteger,
  checkNumber,
  checkScalar,
} from "@favard/kernels/internal-checks";
import { abs, conj, div, add as plus, sub } from "@favard/kernels/internal-data";
import { poisson } from "../grid/problems";
import { drawsFor, gaussian, onUnitCircle, randomOrthogonal, type SeedOptions } from "./draws";
import { assemble, type LinearSystem } from "./system";

/** A system with `A − Aᵀ = F Gᵀ`. */
export interface NearlySymmetricSystem extends LinearSystem {
  readonly F: DenseMatrix<"real">;
  readonly G: DenseMatrix<"real">;
}

/** A matrix with `A = r(A)ᴴ + F Gᴴ` for a rational `r`, and a random vector to start a basis. */
export interface RationalProblem<F extends Field> {
  readonly A: SparseMatrix<F>;
  readonly v: Float64Array;
  /** As `fastArnoldi` takes it. */
  readonly structure: {
    readonly band: number;
    readonly poles: readonly Scalar[];
    readonly F: DenseMatrix<F>;
    readonly G: DenseMatrix<F>;
  };
}

function unitVector(length: number, i: number): Float64Array {
  return new Float64Array(length).fill(1, i, i + 1);
}

/** The system for an `A` that is symmetric outside the rows and columns `lines`. */
function withFactors(
  A: SparseMatrix<"real">,
  b: Float64Array,
  lines: readonly number[],
): NearlySymmetricSystem {
  const skew = A.add(A.transpose().scale(-1));
  const E = lines.map((j) => unitVector(A.rows, j));
  // A − Aᵀ = C Eᵀ − E Cᵀ, where both terms hold the entries that lie in two of the lines.
  const C = E.map((e) =>
    skew.multiply(e).map((entry, i) => (lines.includes(i) ? entry / 2 : entry)),
  );
  const negated = C.map((column) => column.map((entry) => -entry));
  return {
    A,
    b,
    F: DenseMatrix.fromColumns([...C, ...E]),
    G: DenseMatrix.fromColumns([...E, ...negated]),
  };
}

/**
 * The first Newton step in following the solution path of Bratu's problem `−Δu = λ eᵘ`: the Laplacian
 * on `size²` points, bordered by one row and column. `A − Aᵀ` has rank 2.
 *
 * @see Beckermann and Reichel, "The Arnoldi process and GMRES for nearly symmetric matrices" (2008),
 * Example 5.1, where the last column is printed with the wrong sign
 */
export function bratuProblem(size = 25): NearlySymmetricSystem {
  checkInteger("size", size, 2);
  const last = size * size;
  const { rowPointers, colIndices, values } = poisson([size, size]);
  const A = assemble(last + 1, (add) => {
    for (let i = 0; i < last; i++) {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
        add(i, colIndices[k], (size + 1) ** 2 * values[k]);
      add(i, last, 1);
    }
    add(last, Math.floor(last / 2) - 1, 1);
    add(last, last, 1);
  });
  return withFactors(A, new Float64Array(last + 1).fill(10, last), [last]);
}

/**
 * Love's equation `γ u(α) + (1/π) ∫ d u(β) / (d² + (α − β)²) dβ = √(1 + α)` on [0, 1], for `d = 0.1`,
 * by the trapezoidal rule on 300 points. `A − Aᵀ` has rank 4.
 *
 * @see Beckermann and Reichel, "The Arnoldi process and GMRES for nearly symmetric matrices" (2008),
 * Examples 5.2 to 5.4, with `gamma` 1, 0.1 and 0.01
 */
export function loveProblem(gamma: number): NearlySymmetricSystem {
  checkNumber("gamma", gamma);
  const [n, h, d] = [300, 1 / 299, 0.1];
  const A = assemble(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, gamma);
      for (let j = 0; j < n; j++) {
        const weight = j === 0 || j === n - 1 ? h / 2 : h;
        add(i, j, ((weight / Math.PI) * d) / (d ** 2 + ((i - j) * h) ** 2));
      }
    }
  });
  const b = Float64Array.from({ length: n }, (_, i) => Math.sqrt(1 + i * h));
  return withFactors(A, b, [0, n - 1]);
}

/**
 * A normal matrix of order 200 and condition 32 on which short recurrences lose orthogonality, with
 * `b` all ones. It has 6 eigenvalues evenly over [−1, −1/8], 192 over [1/8, 1], and the pair `±4i`.
 *
 * @see Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices" (2018),
 * §6.3, which leaves these numbers open
 */
export function imaginaryPairProblem(): NearlySymmetricSystem {
  const A = assemble(200, (add) => {
    for (let i = 0; i < 6; i++) add(i, i, -1 + (0.875 * i) / 5);
    for (let i = 0; i < 192; i++) add(6 + i, 6 + i, 0.125 + (0.875 * i) / 191);
    add(198, 199, 4);
    add(199, 198, -4);
  });
  return withFactors(A, new Float64Array(200).fill(1), [199]);
}

/** The options of `circleProblem`. */
export interface CircleOptions extends SeedOptions {
  /** Default 0. */
  readonly center?: Scalar;
  /** The share of the circle that has eigenvalues. Default 1. */
  readonly arc?: number;
  /** The eigenvalues that lie off it. Default: none. */
  readonly outliers?: readonly Scalar[];
}

/**
 * A diagonal matrix of order 200, with eigenvalues at random on a circle of radius 1.
 *
 * @see Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices" (2018),
 * §6.1
 */
export function circleProblem(options: CircleOptions = {}): RationalProblem<"complex"> {
  const draw = drawsFor(options, {
    center: checkScalar,
    arc: (name, value) =>
      checkNumber(name, value, "a number above 0, up to 1", (t) => t > 0 && t <= 1),
    outliers: checkArray,
  });
  const { center = 0, arc = 1, outliers = [] } = options;
  checkInteger("outliers.length", outliers.length, 0, 200);
  const [F, G] = [0, 1].map(() => DenseMatrix.zeros(200, outliers.length, "complex"));
  const diagonal = Array.from({ length: 200 }, () =>
    plus(center, onUnitCircle(2 * Math.PI * arc * draw())),
  );
  for (const [j, outlier] of outliers.entries()) {
    checkScalar(`outliers[${j}]`, outlier);
    const radius = sub(outlier, center);
    if (abs(radius) === 0)
      throw new ArgumentRangeError(`outliers[${j}]`, "a number off the centre", "the centre");
    diagonal[j] = outlier;
    F.set(j, j, 1);
    G.set(j, j, sub(conj(radius), div(1, radius)));
  }
  return {
    A: SparseMatrix.fromDiagonal(ComplexVector.from(diagonal)),
    v: gaussian(200, draw),
    structure: { band: abs(center) === 0 ? 0 : 1, poles: [center], F, G },
  };
}

/**
 * `U + x yᵀ` of order 100, for a random orthogonal `U` and random `x` and `y` of norm 1.
 *
 * @see Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices" (2018),
 * (6.2)
 */
export function perturbedUnitaryProblem(options: SeedOptions = {}): RationalProblem<"real"> {
  const draw = drawsFor(options);
  const U = randomOrthogonal(100, draw);
  const [x, y] = [gaussian(100, draw), gaussian(100, draw)].map((z) => z.map((t) => t / norm(z)));
  const A = assemble(100, (add) => {
    for (let i = 0; i < 100; i++)
      for (let j = 0; j < 100; j++) add(i, j, U.get(i, j) + x[i] * y[j]);
  });
  // Sherman and Morrison's formula gives A⁻¹, and so A − A⁻ᵀ.
  const back = U.transpose().multiply(x);
  const F = DenseMatrix.fromColumns([x, U.multiply(y)]);
  const G = DenseMatrix.fromColumns([y, back.map((t) => t / (1 + dot(y, back)))]);
  return { A, v: gaussian(100, draw), structure: { band: 0, poles: [0], F, G } };
}
