// Fits r₁ / r₂, whose parts are combinations of orthonormal rational functions.
import { svd } from "@favard/eigen";
import { ArgumentRangeError, DenseMatrix, type Scalar } from "@favard/kernels";
import { abs, add, arithmeticOf, conj, div, hypot, mul, sub } from "@favard/kernels/internal-data";
import { divideSeries, lastDerivative } from "../derivative";
import { type ComponentPole, leadingValues, type Pencil, type PencilBasis } from "./pencil";
import {
  asProblem,
  mendBreakdown,
  type RationalOptions,
  scalarEntries,
  solveProblem,
} from "./vectors";

/** A pole, with the argument that it came from. */
export type NamedPole = ComponentPole & { readonly name: string };

/** Data to fit, with the positive square root of each weight. */
export interface Samples {
  readonly nodes: readonly Scalar[];
  readonly values: readonly Scalar[];
  readonly roots: readonly number[];
}

/** One component of a combination of the first vectors of `basis`. */
export interface Part {
  readonly basis: Pencil;
  readonly component: number;
  readonly coefficients: readonly Scalar[];
}

/** A numerator and a denominator, and the true errors of their quotient. */
export interface Quotient {
  readonly parts: readonly Part[];
  readonly residualNorm: number;
  readonly maxError: number;
}

type Method = RationalOptions["method"];

/** The reweighting has settled once the shape of the denominator changes by less than this. */
const SETTLED = 2 ** -6;
/** It need not gain at every round, so this many in a row may gain less than a tenth. */
const PATIENCE = 4;
/** A residual of this share of the data is rounding error, which no refinement will reduce. */
const EXACT = 2 ** -48;

function combine(coefficients: readonly Scalar[], values: readonly Scalar[]): Scalar {
  return coefficients.reduce((sum, coefficient, j) => add(sum, mul(coefficient, values[j])), 0);
}

/** The value of `part` at `point`, or a later term of its Taylor series there. */
export function partAt({ basis, component, coefficients }: Part, point: Scalar, power = 0): Scalar {
  return combine(coefficients, leadingValues(basis, point, component, coefficients.length, power));
}

/** The value of `fit` at `point`. */
export function quotientAt({ parts }: Pick<Quotient, "parts">, point: Scalar): Scalar {
  return div(partAt(parts[0], point), partAt(parts[1], point));
}

/** A derivative of `fit` at `point`. */
export function quotientDerivative({ parts }: Quotient, point: Scalar, order: number): Scalar {
  const [top, bottom] = parts.map((part) =>
    Array.from({ length: order + 1 }, (_, power) => partAt(part, point, power)),
  );
  return lastDerivative(divideSeries(top, bottom));
}

/** The basis for a row of weights at each node, and how many of its vectors are sound. */
function basisOf(
  nodes: readonly Scalar[],
  rows: readonly Scalar[][],
  poles: readonly NamedPole[],
  method: Method,
): { basis: PencilBasis; count: number } {
  const problem = asProblem(nodes, DenseMatrix.fromRows(rows), poles, (j) => poles[j].name);
  const basis = solveProblem(problem, method);
  return { basis, count: mendBreakdown(basis) + 1 || basis.H.rows };
}

/**
 * Vermeiren's fit. The candidates are the orthonormal vectors `(r₁, r₂)` of the linearised residual,
 * and its minimiser with `r₂` fixed at one node; that with the least true residual wins.
 */
function linearisedFit(
  { nodes, values, roots }: Samples,
  poles: readonly NamedPole[],
  method: Method,
): Quotient {
  const rows: Scalar[][] = roots.map((root, i) => [root, mul(-root, values[i])]);
  // A last row of zeros makes room for the function that interpolates, if there are no nodes to spare.
  if (nodes.length <= poles.length + 1) rows.push([0, 0]);
  const { basis, count } = basisOf(
    rows.map((_, i) => nodes[i] ?? nodes[0]),
    rows,
    poles,
    method,
  );
  const kernel = leadingValues(basis, nodes[nodes.length >> 1], 1, count).map(conj);
  const [residuals, maxErrors] = [0, 1].map(() => new Float64Array(count + 1));
  for (const [i, node] of nodes.entries()) {
    const [top, bottom] = [0, 1]
      .map((component) => leadingValues(basis, node, component, count))
      .map((row) => [...row, combine(kernel, row)]);
    for (let j = 0; j <= count; j++) {
      const error = abs(sub(div(top[j], bottom[j]), values[i]));
      residuals[j] = hypot(residuals[j], roots[i] * error);
      maxErrors[j] = Math.max(maxErrors[j], error);
    }
  }
  const residualNorm = Math.min(...residuals.filter(Number.isFinite));
  const best = Math.max(0, residuals.indexOf(residualNorm));
  const coefficients = best < count ? [...Array<Scalar>(best).fill(0), 1] : kernel;
  const parts = [0, 1].map((component) => ({ basis, component, coefficients }));
  return { parts, residualNorm, maxError: maxErrors[best] };
}

/**
 * Minimises `‖scales (r₁ − value · r₂)‖₂` with `‖scales r₂‖₂ = 1`. Each part has an orthonormal basis of
 * its own, whose recurrence never divides by the residual. It also returns `|scales r₂|` at the nodes.
 */
function weightedFit(
  { nodes, values, roots }: Samples,
  scales: readonly number[],
  poles: readonly NamedPole[],
  method: Method,
): { fit: Quotient; shape: number[] } {
  const bases = [0, 1].map((side) => {
    const own = poles
      .filter(({ component }) => component === side)
      .map((pole) => ({ ...pole, component: 0 }));
    return basisOf(
      nodes,
      scales.map((scale) => [scale]),
      own,
      method,
    );
  });
  const [P, Q] = bases.map(({ basis, count }) => basis.Q.slice(0, nodes.length, 0, count));
  const FQ = DenseMatrix.fromRows(
    Q.toRows().map((row, i) => row.map((entry) => mul(entry, values[i]))),
  );
  // The second pass removes what rounding leaves of the first.
  const [adjoint, rest] = [P.adjoint(), P.field === "complex" ? FQ.toComplex() : FQ.slice()];
  for (let pass = 0; pass < 2; pass++) {
    const inRange = P.multiply(adjoint.multiply(rest));
    arithmeticOf(rest.field).axpy(rest.rows * rest.cols, -1, inRange.data, 0, rest.data, 0);
  }
  const b = svd(rest).V.column(Q.cols - 1);
  const parts = [adjoint.multiply(FQ.multiply(b)), b].map((vector, side) => ({
    basis: bases[side].basis,
    component: 0,
    coefficients: scalarEntries("values", vector),
  }));
  const errors = nodes.map((node, i) => abs(sub(quotientAt({ parts }, node), values[i])));
  const residualNorm = errors.reduce((sum, error, i) => hypot(sum, roots[i] * error), 0);
  const maxError = errors.reduce((most, error) => Math.max(most, error));
  return {
    fit: { parts, residualNorm, maxError },
    shape: scalarEntries("values", Q.multiply(b)).map(abs),
  };
}

/**
 * The best of the linearised fit and of a sequence of others, each weighted by the last denominator.
 *
 * @see Sanathanan and Koerner, Transfer function synthesis as a ratio of two complex polynomials
 * (1963); Hokanson, Multivariate rational approximation using a stabilized Sanathanan–Koerner
 * iteration (2020)
 */
export function bestQuotient(
  samples: Samples,
  poles: readonly NamedPole[],
  refinements: number,
  method: Method,
): Quotient {
  const { roots, values } = samples;
  const floor =
    EXACT * values.reduce<number>((sum, value, i) => hypot(sum, roots[i] * abs(value)), 0);
  let best = linearisedFit(samples, poles, method);
  const record = { round: 0, residualNorm: Infinity };
  for (let round = 0, scales = roots; round < refinements && best.residualNorm > floor; round++) {
    const { fit, shape } = weightedFit(samples, scales, poles, method);
    if (fit.residualNorm < best.residualNorm) best = fit;
    if (fit.residualNorm < 0.9 * record.residualNorm)
      Object.assign(record, { round, residualNorm: fit.residualNorm });
    if (round - record.round === PATIENCE) break;
    const changes = shape.map((entry, i) => roots[i] / Math.max(entry, Number.EPSILON));
    const [least, most] = [Math.min, Math.max].map((pick) => changes.reduce((a, b) => pick(a, b)));
    const next = scales.map((scale, i) => scale * (changes[i] / most));
    const largest = next.reduce((a, b) => Math.max(a, b));
    scales = next.map((scale) => scale / largest);
    if (most - least < SETTLED * most || !scales.every((scale) => scale > 0)) break;
  }
  if (best.residualNorm < Infinity) return best;
  throw new ArgumentRangeError(
    "values",
    "data that some quotient of this form fits",
    "a pole at a node in every one",
  );
}
