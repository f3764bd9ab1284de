import { checkSize } from "../checks";
import { DoubleDouble } from "../numbers/double-double";
import { jacobiEquation } from "./equation";
import { jacobiRule } from "./jacobi-rule";
import { marchZeros } from "./march";
import { checkRuleOptions, type QuadratureRule, type RuleOptions, totalOf } from "./rule";

/** Up to here every node is marched, which rounds best. */
const MARCH_UP_TO = 100;
/** At node `k` from an end the least term of Stieltjes' series is about `exp(−2πk)`. */
const FIRST_BY_SERIES = 8;

/**
 * Stieltjes' series gives `Pₙ(cos θ)` the phase `(n + ½) θ − π/4 + arg S`, where `S` is a power
 * series in `(1 − i cot θ) / 2`. Writes `arg S` and its derivative by `θ` into `out`.
 */
function phaseCorrection(rho: number, sin: number, cos: number, out: Float64Array): void {
  const cot = cos / sin;
  let termRe = 1;
  let termIm = 0;
  let sumRe = 1;
  let sumIm = 0;
  let momentRe = 0;
  let momentIm = 0;
  for (let m = 1; m < 48 && Math.abs(termRe) + Math.abs(termIm) > 1e-18; m++) {
    const ratio = ((m - 0.5) * (m - 0.5)) / (2 * m * (rho + m));
    const nextRe = ratio * (termRe + cot * termIm);
    termIm = ratio * (termIm - cot * termRe);
    termRe = nextRe;
    sumRe += termRe;
    sumIm += termIm;
    momentRe += m * termRe;
    momentIm += m * termIm;
  }
  out[0] = Math.atan(sumIm / sumRe);
  // Term m has the logarithmic derivative m (i − cot θ).
  out[1] =
    (momentRe * sumRe + momentIm * sumIm - cot * (momentIm * sumRe - momentRe * sumIm)) /
    (sumRe * sumRe + sumIm * sumIm);
}

/** Writes the nodes from `FIRST_BY_SERIES` to the middle, and returns the angle of the first. */
function fillInterior(n: number, { nodes, weights }: QuadratureRule): number {
  const rho = n + 0.5;
  const phase = new Float64Array(2);
  let angle = 0;
  for (let k = Math.ceil(n / 2); k >= FIRST_BY_SERIES; k--) {
    // The angle and its complement are kept apart, so that small sines and cosines are accurate.
    const base = ((k - 0.25) * Math.PI) / rho;
    const complement = (((n + 1) / 2 - k) * Math.PI) / rho;
    let offset = Math.tan(complement) / (8 * rho * rho);
    for (let iteration = 0; iteration < 8; iteration++) {
      const sin = Math.sin(base + offset);
      const cos = base < 1 ? Math.cos(base + offset) : Math.sin(complement - offset);
      phaseCorrection(rho, sin, cos, phase);
      const step = -(rho * offset + phase[0]) / (rho + phase[1]);
      offset += step;
      nodes[n - k] = cos - sin * step;
      weights[n - k] = (Math.PI * (sin + cos * step)) / (rho + phase[1]);
      if (Math.abs(step) < 1e-13 * base) break;
    }
    angle = base + offset;
  }
  return angle;
}

/**
 * The `n`-point Gauss rule for the weight 1 on [−1, 1], in O(n) operations.
 *
 * @example
 * gaussLegendre(2); // nodes ±1/√3, weights 1
 */
export function gaussLegendre(n: number, options: RuleOptions = {}): QuadratureRule {
  checkSize("n", n);
  checkRuleOptions(options);
  if (n <= MARCH_UP_TO) return jacobiRule(n, 0, 0, totalOf(2, options));
  const [nodes, weights] = [new Float64Array(n), new Float64Array(n)];
  const t = 2 * Math.sin(fillInterior(n, { nodes, weights }) / 2) ** 2;
  let index = n - FIRST_BY_SERIES;
  const scale = weights[index] * t * (2 - t);
  const start = { t, value: new DoubleDouble(), slope: new DoubleDouble(1), exponent: 0 };
  marchZeros(
    jacobiEquation(n, 0, 0),
    start,
    -1,
    FIRST_BY_SERIES - 1,
    (zero, mantissa, exponent) => {
      nodes[++index] = zero.scale(-1).addNumber(1).high;
      weights[index] = scale * mantissa * 2 ** exponent;
    },
  );
  for (let k = 0; k < n >> 1; k++) {
    nodes[k] = -nodes[n - 1 - k];
    weights[k] = weights[n - 1 - k];
  }
  return { nodes, weights: options.normalize ? weights.map((weight) => weight / 2) : weights };
}
