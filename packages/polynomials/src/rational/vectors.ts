import {
  ArgumentRangeError,
  DenseMatrix,
  type Field,
  norm,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import {
  checkArray,
  checkChoice,
  checkDense,
  checkInteger,
  checkLength,
  checkObject,
  checkOptions,
  checkScalar,
} from "@favard/kernels/internal-checks";
import {
  abs,
  arithmeticOf,
  asFiniteVector,
  commonField,
  dataOf,
  div,
  fieldOf,
  im,
  mul,
  re,
} from "@favard/kernels/internal-data";
import { checkEnoughNodes } from "../checks";
import { type EvaluationOptions, lastDerivative, orderOf } from "../derivative";
import { exponentOf } from "../numbers/scaled";
import { rationalArnoldi } from "./arnoldi";
import {
  type ComponentPole,
  isSamePoint,
  leadingValues,
  type Pencil,
  type PencilBasis,
  type RationalProblem,
} from "./pencil";
import { rationalUpdating } from "./updating";

/** Options of {@link orthogonalRationalVectors}. */
export interface RationalOptions {
  /** `"arnoldi"`, the default, is quicker; `"updating"` uses only plane rotations. */
  readonly method?: "arnoldi" | "updating";
}

/** Orthonormal vectors `φ₀, φ₁, …` of `k` rational functions. Complex if any of the data are. */
export interface RationalVectors {
  /** `z Φ K = Φ H`. Column `j` ends in row `j + k`, where `H / K` is pole `j`. */
  readonly H: DenseMatrix;
  readonly K: DenseMatrix;
  /** Orthonormal columns: entry `(i, j)` is row `i` of the weights times `φⱼ(nodes[i])`. */
  readonly Q: DenseMatrix;
  /** The weights are the first `k` columns of `Q` times this triangle. */
  readonly R: DenseMatrix;
  /** The matrix whose column `j` is `φⱼ(z)`. */
  evaluate(z: Scalar, options: EvaluationOptions): DenseMatrix;
  evaluate(z: Scalar): DenseMatrix;
}

/** Throws unless `value` names a way to build the vectors. */
export function checkRationalMethod(name: string, value: unknown): void {
  checkChoice(name, value, ["arnoldi", "updating"]);
}

function format(z: Scalar): string {
  return im(z) === 0 ? String(re(z)) : `${re(z)}${im(z) < 0 ? "" : "+"}${im(z)}i`;
}

/** The entries of the argument `name`: numbers if it is real. */
export function scalarEntries(name: string, value: unknown): Scalar[] {
  const vector = asFiniteVector(name, value);
  return Array.from({ length: vector.length }, (_, i) =>
    arithmeticOf(fieldOf(vector)).get(dataOf(vector), i),
  );
}

/** The field that holds all of `entries`. */
export function fieldOfAll(entries: readonly Scalar[]): Field {
  return entries.every((entry) => typeof entry === "number") ? "real" : "complex";
}

/** Throws if `z`, the argument `name`, is one of the poles. */
export function checkOffPoles(name: string, z: Scalar, poles: readonly ComponentPole[]): void {
  if (poles.some(({ pole }) => isSamePoint(pole, z)))
    throw new ArgumentRangeError(name, "a point that is no pole", `the pole ${format(z)}`);
}

/** The checked problem. `nameOf` gives the argument from which a pole came. */
export function asProblem(
  nodes: readonly Scalar[],
  W: DenseMatrix,
  given: readonly ComponentPole[],
  nameOf = (j: number): string => `poles[${j}]`,
): RationalProblem {
  checkDense("weights", W);
  checkInteger("weights.cols", W.cols, 1);
  checkLength("weights", W.rows, nodes.length, "a row for each node");
  checkArray("poles", given);
  const poles: ComponentPole[] = [];
  for (const [j, entry] of given.entries()) {
    checkObject(nameOf(j), entry);
    const { pole, component } = entry;
    checkInteger(`${nameOf(j)}.component`, component, 0, W.cols - 1);
    if (pole !== Infinity) {
      checkScalar(nameOf(j), pole);
      if (poles.some((other) => other.component === component && isSamePoint(other.pole, pole))) {
        throw new ArgumentRangeError(
          nameOf(j),
          "a simple pole",
          `${format(pole)}, which is repeated in its component`,
        );
      }
    }
    poles.push({ pole, component });
  }
  for (const [i, node] of nodes.entries()) checkOffPoles(`nodes[${i}]`, node, poles);
  checkEnoughNodes("nodes", nodes.length, W.cols + poles.length);
  const field = commonField(W.field, fieldOfAll(nodes), fieldOfAll(poles.map(({ pole }) => pole)));
  return { field, nodes, W: field === "complex" ? W.toComplex() : W, poles };
}

/** The basis by the given method, which sees the nodes scaled to a size near 1. */
export function solveProblem(
  problem: RationalProblem,
  method: RationalOptions["method"],
): PencilBasis {
  const scale = 2 ** exponentOf(problem.nodes.reduce<number>((max, z) => Math.max(max, abs(z)), 0));
  const basis = (method === "updating" ? rationalUpdating : rationalArnoldi)({
    ...problem,
    nodes: problem.nodes.map((z) => div(z, scale)),
    poles: problem.poles.map(({ pole, component }) => ({ pole: div(pole, scale), component })),
  });
  basis.H.data.set(basis.H.data.map((entry) => entry * scale));
  return { ...basis, poles: problem.poles };
}

/**
 * The first function whose norm is lost in rounding, or −1. It is given a norm of that size, so that
 * it can still be evaluated; those after it mean nothing.
 */
export function mendBreakdown({ H, K, R, poles }: Pencil): number {
  const k = R.cols;
  for (let next = 0; next < H.rows; next++) {
    const j = next < k ? next : next - k;
    const pole = next < k ? 0 : poles[j].pole;
    const A = next < k ? R : pole === Infinity ? H : K;
    const noise = Number.EPSILON * (norm(A.column(j)) || 1);
    if (abs(A.get(next, j)) > 4 * noise) continue;
    // A far pole leaves a small entry of K beside a sound one of H.
    if (A === K && abs(H.get(next, j)) > 4 * Number.EPSILON * norm(H.column(j)) && abs(pole) > 0)
      continue;
    A.set(next, j, noise);
    if (A === K) H.set(next, j, mul(pole, noise));
    return next;
  }
  return -1;
}

/** The result for users, unless the basis broke down. */
export function vectorsOf(basis: PencilBasis): RationalVectors {
  const { H, K, Q, R, poles } = basis;
  const lost = mendBreakdown(basis);
  if (lost >= R.cols)
    throw new ArgumentRangeError(
      `poles[${lost - R.cols}]`,
      "a pole that gives a function independent of the earlier ones at these nodes and weights",
      "a breakdown",
    );
  if (lost >= 0)
    throw new ArgumentRangeError(
      "weights",
      "independent columns",
      `column ${lost} dependent on those before`,
    );
  function evaluate(z: Scalar, options?: EvaluationOptions): DenseMatrix {
    const order = orderOf(options);
    const factorial = lastDerivative(Array<Scalar>(order + 1).fill(1));
    checkScalar("z", z);
    checkOffPoles("z", z, poles);
    return DenseMatrix.fromRows(
      Array.from({ length: R.cols }, (_, c) =>
        leadingValues(basis, z, c, H.rows, order).map((term) => mul(factorial, term)),
      ),
    );
  }
  return { H, K, Q, R, evaluate };
}

/**
 * Vectors of `k` rational functions with given poles, orthonormal for the discrete inner product
 * `⟨φ, ψ⟩ = Σ conj(wᵢ ψ(zᵢ)) wᵢ φ(zᵢ)`, in O(nodes · functions²) operations.
 *
 * @param weights - The row `wᵢ` of `k` entries for each node.
 * @param poles - The first `k` vectors are constant, and each later one brings in the next of these.
 * Where they cluster toward a node, Arnoldi's method is most accurate with the farthest first.
 * @see Vermeiren, Constructing orthogonal rational function vectors with an application in rational
 * approximation
 */
export function orthogonalRationalVectors(
  nodes: VectorInput,
  weights: DenseMatrix,
  poles: readonly ComponentPole[],
  options: RationalOptions = {},
): RationalVectors {
  checkOptions(options, { method: checkRationalMethod });
  return vectorsOf(
    solveProblem(asProblem(scalarEntries("nodes", nodes), weights, poles), options.method),
  );
}
