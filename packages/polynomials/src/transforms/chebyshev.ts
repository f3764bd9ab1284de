import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { gaussJacobi } from "../quadrature/classical";
import { fourierOf, multiplyEntries, turns } from "./fourier";
import { type TransformPlan, vectorMap } from "./plan";

/** Options of {@link chebyshevTransform}. */
export interface ChebyshevTransformOptions {
  /** `"gauss"`, the default, is the zeros of `Tₙ`; `"lobatto"` is the extrema of `Tₙ₋₁`, with ±1. */
  readonly nodes?: "gauss" | "lobatto";
}

/** Makhoul's cosine transform: every second value out and the others back make one period. */
function gaussPlan(n: number): TransformPlan {
  const fourier = fourierOf(n);
  const shifts = turns(n, (k) => k / (2 * n));
  /** Where the real part of value `j` lies in that period, which starts at the last node. */
  const placeOf = (j: number): number => ((n - 1 - j) % 2 === 0 ? n - 1 - j : n + j);
  return {
    ...gaussJacobi(n, -0.5, -0.5),
    synthesize: vectorMap("coefficients", n, (c) => {
      const spectrum = new Float64Array(2 * n);
      for (let k = 0; k < n; k++) spectrum[2 * k] = c[k];
      const period = fourier(multiplyEntries(spectrum, shifts));
      return c.map((_, j) => period[placeOf(j)]);
    }),
    analyze: vectorMap("values", n, (v) => {
      const period = new Float64Array(2 * n);
      for (let j = 0; j < n; j++) period[placeOf(j)] = v[j] / n;
      const spectrum = multiplyEntries(fourier(period), shifts);
      return v.map((_, k) => (k === 0 ? 1 : 2) * spectrum[2 * k]);
    }),
  };
}

function lobattoPlan(n: number): TransformPlan {
  const last = n - 1;
  const fourier = fourierOf(2 * last);
  const share = (k: number): number => (k % last === 0 ? 0.5 : 1);
  /** `Σⱼ x(j) cos(πjk / last)`, at place `2k`. */
  function cosineSums(x: (j: number) => number): Float64Array {
    const period = new Float64Array(4 * last);
    for (let j = 0; j < n; j++) period[2 * j] = x(j);
    return fourier(period);
  }
  const nodes = new Float64Array(n).map((_, j) => Math.sin((Math.PI * (j - last / 2)) / last));
  return {
    nodes,
    weights: nodes.map((_, j) => (share(j) * Math.PI) / last),
    synthesize: vectorMap("coefficients", n, (c) => {
      const sums = cosineSums((k) => c[k]);
      return c.map((_, j) => sums[2 * (last - j)]);
    }),
    analyze: vectorMap("values", n, (v) => {
      const sums = cosineSums((j) => (share(j) * v[last - j]) / last);
      return v.map((_, k) => 2 * share(k) * sums[2 * k]);
    }),
  };
}

/**
 * The transform between the coefficients of `T₀` to `Tₙ₋₁` and the values at `n` Chebyshev nodes, by
 * the FFT. Any `n` will do; a power of two is quickest, or one more for Lobatto's nodes.
 *
 * @example
 * chebyshevTransform(3, { nodes: "lobatto" }).analyze([1, 0, 1]); // x²: [1/2, 0, 1/2]
 */
export function chebyshevTransform(
  n: number,
  options: ChebyshevTransformOptions = {},
): TransformPlan {
  checkOptions(options, { nodes: (name, value) => checkChoice(name, value, ["gauss", "lobatto"]) });
  const isLobatto = options.nodes === "lobatto";
  checkSize("n", n, isLobatto ? 2 : 1);
  return isLobatto ? lobattoPlan(n) : gaussPlan(n);
}
