import {
  ArgumentRangeError,
  type Complex,
  ComplexVector,
  DenseMatrix,
  type Field,
  type Scalar,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import {
  abs,
  add,
  checkLength,
  checkOptions,
  checkScalar,
  conj,
  div,
  hypot,
  isArray,
  isComplexVector,
  mul,
  sub,
} from "@favard/kernels/internal";
import { asReal, asWeights, checkEnoughNodes, checkSize } from "../checks";
import { type ComponentPole, leadingValues } from "../rational/pencil";
import {
  asProblem,
  checkOffPoles,
  checkRationalMethod,
  fieldOfAll,
  mendBreakdown,
  type RationalOptions,
  scalarEntries,
  solveProblem,
} from "../rational/vectors";
import type { FitOptions } from "./polynomial";

/** The form of a rational fit: a quotient of two sums, each a polynomial plus partial fractions. */
export interface RationalFitOptions<V extends VectorInput = VectorInput>
  extends FitOptions,
    RationalOptions {
  /** Of the numerator's polynomial. Default: 0. */
  readonly numeratorDegree?: number;
  /** Of the denominator's polynomial, whose zeros are poles that the data choose. Default: 0. */
  readonly denominatorDegree?: number;
  /** Of the numerator's fractions: poles chosen beforehand, as near a known singularity. */
  readonly poles?: V;
  /** Of the denominator's fractions, which are zeros of the fit. */
  readonly denominatorPoles?: V;
}

/** The result of {@link fitRational}. */
export interface RationalFit<F extends Field = Field> {
  /** `√Σ weight |value − fit(node)|²`, recomputed from the quotient. */
  readonly residualNorm: number;
  /** The largest `|value − fit(node)|` at a node of positive weight. */
  readonly maxError: number;
  /** The fit at a point or many, none of them a given pole. */
  evaluate(z: number): F extends "real" ? number : Scalar;
  evaluate(z: ArrayLike<number>): F extends "real" ? Float64Array : Vector;
  evaluate(z: Complex): Complex;
  evaluate(z: ComplexVector): ComplexVector;
}

/**
 * Finite poles first, and then the two degrees in turn; with the option that each came from. Poles
 * far from the nodes lead: after the peaked function of a near one, Arnoldi's method loses digits.
 */
function polesOf(
  options: RationalFitOptions,
  nodes: readonly Scalar[],
): (ComponentPole & { name: string })[] {
  const distanceOf = (pole: Scalar): number =>
    nodes.reduce<number>((least, z) => Math.min(least, abs(sub(z, pole))), Infinity);
  const poles = (["denominatorPoles", "poles"] as const).flatMap((option) =>
    scalarEntries(option, options[option] ?? [])
      .map((pole, j) => ({ pole, j, distance: distanceOf(pole) }))
      .sort((a, b) => b.distance - a.distance)
      .map(({ pole, j }) => ({
        pole,
        component: Number(option !== "poles"),
        name: `${option}[${j}]`,
      })),
  );
  const degrees = [options.numeratorDegree ?? 0, options.denominatorDegree ?? 0];
  for (let degree = 0; degree < Math.max(...degrees); degree++) {
    for (const component of [0, 1])
      if (degree < degrees[component]) poles.push({ pole: Infinity, component, name: "options" });
  }
  return poles;
}

function combine(coefficients: readonly Scalar[], values: readonly Scalar[]): Scalar {
  return coefficients.reduce((sum, coefficient, j) => add(sum, mul(coefficient, values[j])), 0);
}

/**
 * A rational fit `r₁ / r₂` with a small linearised residual `r₁ − value · r₂`. The candidates are the
 * orthonormal vectors `(r₁, r₂)` of that residual, and its minimiser with `r₂` fixed at one node; the
 * one with the least true residual wins. With a constant `r₂` this is the least-squares fit. It says
 * nothing of points beyond the nodes, and a free pole may fall between them.
 *
 * @example
 * const x = [0, 1, 2, 3, 4];
 * fitRational(x, x.map((t) => 1 / (1 + t * t)), { denominatorDegree: 2 }).evaluate(7); // 0.02
 */
export function fitRational(
  nodes: ArrayLike<number>,
  values: ArrayLike<number>,
  options: RationalFitOptions<ArrayLike<number>>,
): RationalFit<"real">;
export function fitRational(
  nodes: VectorInput,
  values: VectorInput,
  options: RationalFitOptions,
): RationalFit;
export function fitRational(
  nodes: VectorInput,
  values: VectorInput,
  options: RationalFitOptions,
): RationalFit {
  const [z, f] = [scalarEntries("nodes", nodes), scalarEntries("values", values)];
  checkLength("values", f.length, z.length, "as the nodes");
  const checkDegree = (name: string, value: unknown): void => checkSize(name, value, 0);
  checkOptions(options, {
    numeratorDegree: checkDegree,
    denominatorDegree: checkDegree,
    poles: scalarEntries,
    denominatorPoles: scalarEntries,
    weights: asReal,
    method: checkRationalMethod,
  });
  const roots = asWeights(options.weights, z.length).map(Math.sqrt);
  const used = z.map((_, i) => i).filter((i) => roots[i] > 0);
  const poles = polesOf(options, z);
  checkEnoughNodes("nodes", new Set(used.map((i) => JSON.stringify(z[i]))).size, poles.length + 1);
  for (const [i, node] of z.entries()) checkOffPoles(`nodes[${i}]`, node, poles);
  // A last row of zeros makes room for the function that interpolates, if there are no nodes to spare.
  const rows = [
    ...used.map((i) => [roots[i], mul(-roots[i], f[i])]),
    ...(used.length > poles.length + 1 ? [] : [[0, 0]]),
  ];
  const problem = asProblem(
    rows.map((_, k) => z[used[k] ?? used[0]]),
    DenseMatrix.fromRows(rows),
    poles,
    (j) => poles[j].name,
  );
  const basis = solveProblem(problem, options.method);
  const count = mendBreakdown(basis) + 1 || basis.H.rows;
  const valuesAt = (point: Scalar): Scalar[][] =>
    [0, 1].map((c) => leadingValues(basis, point, c, count));

  const kernel = valuesAt(z[used[used.length >> 1]])[1].map(conj);
  const [residuals, maxErrors] = [0, 1].map(() => new Float64Array(count + 1));
  for (const i of used) {
    const [top, bottom] = valuesAt(z[i]).map((row) => [...row, combine(kernel, row)]);
    for (let j = 0; j <= count; j++) {
      const error = abs(sub(div(top[j], bottom[j]), f[i]));
      residuals[j] = hypot(residuals[j], roots[i] * error);
      maxErrors[j] = Math.max(maxErrors[j], error);
    }
  }
  const residualNorm = Math.min(...residuals.filter(Number.isFinite));
  if (residualNorm === Infinity)
    throw new ArgumentRangeError(
      "values",
      "data that some quotient of this form fits",
      "a pole at a node in every one",
    );
  const best = residuals.indexOf(residualNorm);

  function quotient(point: Scalar, name: string): Scalar {
    checkOffPoles(name, point, poles);
    const [top, bottom] = valuesAt(point).map((row) =>
      best < count ? row[best] : combine(kernel, row),
    );
    return div(top, bottom);
  }
  function evaluate(points: Scalar | VectorInput): Scalar | Vector {
    if (!isArray(points) && !isComplexVector(points)) {
      checkScalar("z", points);
      return quotient(points, "z");
    }
    const results = scalarEntries("z", points).map((point, i) => quotient(point, `z[${i}]`));
    return fieldOfAll(results) === "real" && !isComplexVector(points)
      ? Float64Array.from(results as number[])
      : ComplexVector.from(results);
  }
  return { residualNorm, maxError: maxErrors[best], evaluate } as RationalFit;
}
