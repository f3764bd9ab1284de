// Systems whose matrix is a multiple of the identity plus a multiple of a unitary matrix.
import { DenseMatrix, type Field, lu, norm, type Scalar, type SparseMatrix } from "@favard/kernels";
import { checkChoice, checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { conj, mul, add as plus, sub } from "@favard/kernels/internal-data";
import { drawsFor, gaussian, onUnitCircle, randomOrthogonal, type SeedOptions } from "./draws";
import { assemble } from "./system";

const { PI } = Math;

/** The system `(shift I + scale V) x = b`, with `V` unitary. */
export interface ShiftedUnitarySystem {
  readonly V: DenseMatrix<"complex">;
  readonly b: Float64Array;
  readonly shift: number;
  readonly scale: number;
}

/**
 * `1.05 I + V` of order 200, with a random `b`. Six eigenvalues of `V` have the angles 0, π/6, …,
 * 5π/6, and the others random angles within π/4 of 0.
 *
 * @see Boriçi and Allkoçi, "A fast minimal residual solver for overlap fermions" (2006), §3.3
 */
export function clusteredUnitaryProblem(options: SeedOptions = {}): ShiftedUnitarySystem {
  const draw = drawsFor(options);
  const W = randomOrthogonal(200, draw);
  const eigenvalues = DenseMatrix.zeros(200, 200, "complex");
  for (let k = 0; k < 200; k++)
    eigenvalues.set(k, k, onUnitCircle(k < 6 ? (PI * k) / 6 : (PI * (draw() - 0.5)) / 2));
  const V = W.multiply(eigenvalues).multiply(W.transpose());
  return { V, b: gaussian(200, draw), shift: 1.05, scale: 1 };
}

/** The entries of Pauli's `σ₁` and `σ₂` above the diagonal. Those below are their conjugates. */
const PAULI: readonly Scalar[] = [1, { re: 0, im: -1 }];

/** `I − ½ Σ (I − σ) ⊗ T + (I + σ) ⊗ Tᴴ` over both axes, where `T` shifts by a site and a phase. */
function wilsonDirac(size: number, draw: () => number): SparseMatrix<"complex"> {
  const sites = size * size;
  return assemble(2 * sites, (add) => {
    for (let i = 0; i < 2 * sites; i++) add(i, i, 1);
    for (let site = 0; site < sites; site++) {
      const ahead = [site - (site % size) + ((site + 1) % size), (site + size) % sites];
      for (const [axis, next] of ahead.entries()) {
        const link = mul(-0.5, onUnitCircle(2 * draw() - 1));
        const sigma = [
          [0, PAULI[axis]],
          [conj(PAULI[axis]), 0],
        ];
        for (const [s, row] of sigma.entries()) {
          for (const [t, entry] of row.entries()) {
            const one = s === t ? 1 : 0;
            add(s * sites + site, t * sites + next, mul(sub(one, entry), link));
            add(s * sites + next, t * sites + site, mul(plus(one, entry), conj(link)));
          }
        }
      }
    }
  });
}

/** The unitary polar factor of `A`, by Newton's iteration with scaling by Frobenius norms. */
function polarFactor(A: DenseMatrix<"complex">): DenseMatrix<"complex"> {
  const identity = DenseMatrix.identity(A.rows, "complex");
  const X = A.slice();
  // The error after a step is about half the square of its change.
  for (let change = 1; change > 2 ** -26; ) {
    const Y = lu(X.adjoint()).solve(identity).data;
    const scale = Math.sqrt(norm(Y) / norm(X.data));
    const next = X.data.map((x, i) => (scale * x + Y[i] / scale) / 2);
    change = norm(next.map((x, i) => x - X.data[i]));
    X.data.set(next);
  }
  return X;
}

/** The options of `overlapProblem`. */
export interface OverlapOptions extends SeedOptions {
  /** The sites along each of the two axes. The work grows as its sixth power. Default 16. */
  readonly size?: number;
}

/**
 * The overlap operator `((1 + mass) I + (1 − mass) V) / 2` of order `2 size²`, with a point source.
 * `V` is the polar factor of the Wilson–Dirac matrix on a periodic square lattice, whose links have
 * random phases in (−1, 1). It stands in for the four-dimensional lattices of the paper.
 *
 * @see Boriçi and Allkoçi, "A fast minimal residual solver for overlap fermions" (2006), §1 and §4
 */
export function overlapProblem(mass: number, options: OverlapOptions = {}): ShiftedUnitarySystem {
  checkNumber("mass", mass);
  const draw = drawsFor(options, { size: (name, value) => checkInteger(name, value, 2) });
  const V = polarFactor(wilsonDirac(options.size ?? 16, draw).toDense());
  const b = new Float64Array(V.rows).fill(1, 0, 1);
  return { V, b, shift: (1 + mass) / 2, scale: (1 - mass) / 2 };
}

/**
 * A sparse unitary (CMV) matrix of any order, with eigenvalues all round the circle: the product of two
 * block diagonal matrices of random 2×2 reflections, the second offset by a row. A row has at most
 * four entries.
 *
 * @example
 * pentadiagonalUnitary(100_000, "complex");
 */
export function pentadiagonalUnitary<F extends Field>(
  order: number,
  field: F,
  options: SeedOptions = {},
): SparseMatrix<F> {
  checkInteger("order", order, 2);
  checkChoice("field", field, ["real", "complex"]);
  const draw = drawsFor(options);
  const [even, odd] = [0, 1].map((first) =>
    assemble<F>(order, (add) => {
      if (first === 1) add(0, 0, 1);
      if ((order - first) % 2 === 1) add(order - 1, order - 1, 1);
      for (let i = first; i + 1 < order; i += 2) {
        const cosine = draw() - 0.5;
        const gamma = field === "real" ? cosine : mul(cosine, onUnitCircle(PI * draw()));
        const sine = Math.sqrt(1 - cosine * cosine);
        add(i, i, conj(gamma));
        add(i, i + 1, sine);
        add(i + 1, i, sine);
        add(i + 1, i + 1, mul(-1, gamma));
      }
    }),
  );
  return even.multiply(odd) as SparseMatrix<F>;
}
