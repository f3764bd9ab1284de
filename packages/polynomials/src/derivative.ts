import type { Scalar } from "@favard/kernels";
import { checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { div, mul, sub } from "@favard/kernels/internal-data";

/** Options of the functions that evaluate polynomials and fits. */
export interface EvaluationOptions {
  /** The order of the derivative to return. Default: 0, the value. */
  readonly derivative?: number;
}

/** Beyond this order, the factorial overflows. */
const MAX_ORDER = 170;

/** The order of derivative that a fit is asked for. `points.map(fit.evaluate)` passes an index instead. */
export function orderOf(options: EvaluationOptions | number = {}): number {
  if (typeof options === "number") return 0;
  checkOptions(options, { derivative: (name, value) => checkInteger(name, value, 0, MAX_ORDER) });
  return options.derivative ?? 0;
}

/** The derivative that the last term of a Taylor series stands for. */
export function lastDerivative(series: readonly Scalar[]): Scalar {
  return series.reduce((product, _, k) => mul(product, k || 1), series[series.length - 1]);
}

/** The Taylor series of a quotient, to as many terms as those of its parts. */
export function divideSeries(top: readonly Scalar[], bottom: readonly Scalar[]): Scalar[] {
  const quotient: Scalar[] = [];
  for (const [t, term] of top.entries()) {
    const rest = quotient.reduce((sum, known, k) => sub(sum, mul(known, bottom[t - k])), term);
    quotient.push(div(rest, bottom[0]));
  }
  return quotient;
}
