import {
  ArgumentRangeError,
  ComplexVector,
  type Field,
  type Scalar,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import {
  checkBoolean,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { abs, add, arithmeticOf, div, im, mul, re, sub, wrap } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { checkSize } from "../checks";
import { exponentOf } from "../numbers/scaled";
import {
  type Barycentric,
  barycentricAt,
  barycentricDerivative,
  barycentricPoles,
  barycentricResidues,
  barycentricZeros,
  nearest,
} from "../rational/barycentric";
import { evaluatorOf, type RationalFunction } from "../rational/function";
import { fieldOfAll, scalarEntries } from "../rational/vectors";
import { Loewner } from "./loewner";
import { withoutTwins } from "./twins";

/** Options of {@link aaa}. */
export interface AaaOptions {
  /** The error to reach at every node, over the largest value. Default: 2⁻³⁹, about 1.8e-12. */
  readonly rtol?: number;
  /** Of the numerator and the denominator. Default: 99. */
  readonly maxDegree?: number;
  /** Whether to remove poles with residues at rounding level, which fit only noise. Default: true. */
  readonly cleanUp?: boolean;
}

/** The result of {@link aaa}: `Σ wⱼ fⱼ / (z − zⱼ)` over `Σ wⱼ / (z − zⱼ)`. */
export interface AaaFit<F extends Field = Field> extends RationalFunction<F> {
  /** One less than the number of support points. */
  readonly degree: number;
  /** The `zⱼ`: the nodes at which the fit is exact. */
  readonly supportPoints: VectorOf<F>;
  /** The `fⱼ`. */
  readonly supportValues: VectorOf<F>;
  /** The `wⱼ`. */
  readonly weights: VectorOf<F>;
  /** The largest `|value − fit(node)|`. */
  readonly maxError: number;
  /** Whether `maxError` meets the tolerance. */
  readonly converged: boolean;
  /** The largest error after each step, before any clean-up. */
  readonly history: readonly number[];
}

/** A pole is spurious if it changes the fit at the nearest node by less than this share of a typical value. */
const SPURIOUS = 1e-13;
const DEFAULT_RTOL = 2 ** -39;

function packed(entries: readonly Scalar[], field: Field, unit = 1): Float64Array {
  const arithmetic = arithmeticOf(field);
  const data = new Float64Array(entries.length * arithmetic.width);
  for (let i = 0; i < entries.length; i++) arithmetic.set(data, i, div(entries[i], unit));
  return data;
}

function largestOf(entries: readonly Scalar[]): number {
  return entries.reduce<number>((most, entry) => Math.max(most, abs(entry)), 0);
}

/** The samples, with each repeated one taken once. */
function distinctSamples(z: readonly Scalar[], f: readonly Scalar[]): Scalar[][] {
  const seen = new Map<number | string, number>();
  for (const [i, node] of z.entries()) {
    const key = im(node) === 0 ? re(node) : `${re(node)} ${im(node)}`;
    const first = seen.get(key);
    if (first === undefined) seen.set(key, i);
    else if (abs(sub(f[first], f[i])) > 0)
      throw new ArgumentRangeError(
        `values[${i}]`,
        `the value of nodes[${first}], which is the same node`,
        "another",
      );
  }
  return [z, f].map((entries) => Array.from(seen.values(), (i) => entries[i]));
}

/** The support points that remain when the nearest to each spurious pole has gone. */
function withoutDoublets(
  r: Barycentric,
  support: readonly number[],
  z: readonly Scalar[],
  f: readonly Scalar[],
): number[] {
  const logarithms = f.map((value) => Math.log(abs(value))).filter(Number.isFinite);
  const typical = Math.exp(logarithms.reduce((sum, entry) => sum + entry, 0) / logarithms.length);
  const poles = barycentricPoles(r);
  const kept = [...support];
  for (const [k, residue] of barycentricResidues(r, poles).entries()) {
    const distance = abs(sub(z[nearest(z, poles[k])], poles[k]));
    if (abs(residue) <= SPURIOUS * typical * distance)
      kept.splice(
        nearest(
          kept.map((j) => z[j]),
          poles[k],
        ),
        1,
      );
  }
  return kept;
}

/** The greedy iteration, on distinct samples. */
function approximate(
  space: VectorSpace,
  z: readonly Scalar[],
  f: readonly Scalar[],
  options: AaaOptions,
): AaaFit {
  const { field } = space;
  const { rtol = DEFAULT_RTOL, maxDegree = 99, cleanUp = true } = options;
  const [reach, unit] = [z, f].map((entries) => 2 ** exponentOf(largestOf(entries) || 1));
  const loewner = new Loewner(space, packed(z, field, reach), packed(f, field, unit));
  function solve(): { r: Barycentric; index: number; error: number } {
    const { support } = loewner;
    // With every sample in the support, any weights interpolate. These put no pole between two nodes.
    const weights = support.length === 2 && z.length === 2 ? [1, -1] : loewner.weights();
    const worst = loewner.worstSample(
      weights,
      support.map((j, k) => mul(weights[k], div(f[j], unit))),
    );
    const used = support.filter((_, k) => abs(weights[k]) > 0);
    const r = {
      nodes: used.map((j) => z[j]),
      values: used.map((j) => f[j]),
      weights: weights.filter((w) => abs(w) > 0),
    };
    // A support point of weight zero is not interpolated.
    const missed = support
      .filter((j) => !used.includes(j))
      .map((j) => sub(barycentricAt(r, z[j]), f[j]));
    return { r, index: worst.index, error: Math.max(unit * worst.error, largestOf(missed)) };
  }

  const tolerance = rtol * largestOf(f);
  const mean = f.reduce<Scalar>((sum, value) => add(sum, div(value, f.length)), 0);
  const distances = f.map((value) => abs(sub(value, mean)));
  const history: number[] = [];
  // Half of the samples determine a rational function through them all.
  const most = Math.min(maxDegree, z.length >> 1);
  let next = distances.indexOf(largestOf(distances));
  let fit: ReturnType<typeof solve>;
  do {
    loewner.add(next);
    fit = solve();
    history.push(fit.error);
    next = fit.index;
  } while (fit.error > tolerance && history.length <= most && !loewner.support.includes(next));

  const kept = cleanUp ? withoutDoublets(fit.r, loewner.support, z, f) : loewner.support;
  if (kept.length < loewner.support.length) {
    loewner.rebuild(kept);
    const cleaned = solve();
    // A clean-up may not cost the tolerance that was met.
    if (cleaned.error <= tolerance || fit.error > tolerance) fit = cleaned;
  }
  const { r, error } = fit;
  const vectorOf = (entries: readonly Scalar[]): Vector => wrap(packed(entries, field), field);
  return {
    degree: r.nodes.length - 1,
    supportPoints: vectorOf(r.nodes),
    supportValues: vectorOf(r.values),
    weights: vectorOf(r.weights),
    maxError: error,
    converged: error <= tolerance,
    history,
    evaluate: evaluatorOf((point, order) => barycentricDerivative(r, point, order)),
    poles: () => ComplexVector.from(barycentricPoles(r)),
    residues: () => ComplexVector.from(barycentricResidues(r, barycentricPoles(r))),
    zeros: () => ComplexVector.from(barycentricZeros(r)),
  };
}

/**
 * The slope between two nodes that all but coincide is rounding error, and following it takes a pole
 * beside them. So one of each such pair is left out at first, and only checked.
 */
function approximateApart(z: readonly Scalar[], f: readonly Scalar[], options: AaaOptions): AaaFit {
  const fitOf = (nodes: readonly Scalar[], values: readonly Scalar[]): AaaFit =>
    withArena((arena) =>
      approximate(
        new VectorSpace(arena, nodes.length, fieldOfAll([z[0], f[0]])),
        nodes,
        values,
        options,
      ),
    );
  const apart = withoutTwins(z);
  if (apart.length === z.length) return fitOf(z, f);
  const fit = fitOf(
    apart.map((i) => z[i]),
    apart.map((i) => f[i]),
  );
  const maxError = largestOf(z.map((node, i) => sub(fit.evaluate(node as number), f[i])));
  const converged = maxError <= (options.rtol ?? DEFAULT_RTOL) * largestOf(f);
  // Nodes may also crowd for a reason, as they do at a singularity.
  const whole = converged ? undefined : fitOf(z, f);
  return whole && !(maxError < whole.maxError) ? whole : { ...fit, maxError, converged };
}

/**
 * A rational approximation of samples at real or complex nodes, of the least degree that the AAA
 * algorithm finds to meet the tolerance. It places poles where the data need them, so it suits
 * functions with poles or singularities nearby. For noisy data, set `rtol` above the noise.
 *
 * @example
 * const x = Array.from({ length: 200 }, (_, k) => k / 100 - 1);
 * aaa(x, x.map(Math.tan)).poles(); // ±π/2 first
 * @see Nakatsukasa, Sète and Trefethen, The AAA algorithm for rational approximation (2018)
 */
export function aaa(
  nodes: ArrayLike<number>,
  values: ArrayLike<number>,
  options?: AaaOptions,
): AaaFit<"real">;
export function aaa(nodes: VectorInput, values: VectorInput, options?: AaaOptions): AaaFit;
export function aaa(nodes: VectorInput, values: VectorInput, options: AaaOptions = {}): AaaFit {
  const given = [scalarEntries("nodes", nodes), scalarEntries("values", values)];
  checkLength("values", given[1].length, given[0].length, "as the nodes");
  if (given[0].length === 0) throw new ArgumentRangeError("nodes", "at least one", "none");
  checkOptions(options, {
    rtol: checkNonNegative,
    maxDegree: (name, value) => checkSize(name, value, 0),
    cleanUp: checkBoolean,
  });
  const [z, f] = distinctSamples(given[0], given[1]);
  return approximateApart(z, f, options);
}
