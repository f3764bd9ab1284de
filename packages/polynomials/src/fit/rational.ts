import { ComplexVector, type Field, type Scalar, type VectorInput } from "@favard/kernels";
import { checkLength, checkOptions } from "@favard/kernels/internal-checks";
import { abs, sub } from "@favard/kernels/internal-data";
import { asReal, asWeights, checkEnoughNodes, checkSize } from "../checks";
import { evaluatorOf, type RationalFunction } from "../rational/function";
import { bestQuotient, type NamedPole, quotientDerivative } from "../rational/quotient";
import { residuesOf, rootsOf } from "../rational/singularities";
import {
  checkOffPoles,
  checkRationalMethod,
  type RationalOptions,
  scalarEntries,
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
  /** The most times to weight the linearised problem by the last denominator, and solve it again. Default: 20. */
  readonly refinements?: number;
}

/** The result of {@link fitRational}. It cannot be evaluated at a given pole. */
export interface RationalFit<F extends Field = Field> extends RationalFunction<F> {
  /** `√Σ weight |value − fit(node)|²`, recomputed from the quotient. */
  readonly residualNorm: number;
  /** The largest `|value − fit(node)|` at a node of positive weight. */
  readonly maxError: number;
}

/**
 * Finite poles first, and then the two degrees in turn; with the option that each came from. Poles
 * far from the nodes lead: after the peaked function of a near one, Arnoldi's method loses digits.
 */
function polesOf(options: RationalFitOptions, nodes: readonly Scalar[]): NamedPole[] {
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

/**
 * A rational fit `r₁ / r₂` of a given form. It minimises the linearised residual `r₁ − value · r₂`,
 * and then repeats that with each node weighted by `1 / |r₂|`, which brings it close to the true
 * residual. With a constant `r₂` this is the least-squares fit. It says nothing of points beyond the
 * nodes, and a free pole may fall between them. `aaa` chooses the form for you.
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
    refinements: checkDegree,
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
  const samples = {
    nodes: used.map((i) => z[i]),
    values: used.map((i) => f[i]),
    roots: used.map((i) => roots[i]),
  };
  const isLinear = poles.every(({ component }) => component === 0);
  const { refinements = 20, method } = options;
  const fit = bestQuotient(samples, poles, isLinear ? 0 : refinements, method);
  function quotient(point: Scalar, order: number, name: string): Scalar {
    checkOffPoles(name, point, poles);
    return quotientDerivative(fit, point, order);
  }
  return {
    residualNorm: fit.residualNorm,
    maxError: fit.maxError,
    evaluate: evaluatorOf(quotient),
    poles: () => ComplexVector.from(rootsOf(fit, 1)),
    residues: () => ComplexVector.from(residuesOf(fit)),
    zeros: () => ComplexVector.from(rootsOf(fit, 0)),
  } as RationalFit;
}
