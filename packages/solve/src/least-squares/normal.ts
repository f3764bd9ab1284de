// Least squares by the normal equations, corrected on the true residual (Björck, 1987). They square the
// condition number, so their answer counts only if the corrections and a probe show that this did no harm.

import type { Factorization } from "@favard/direct";
import { norm, type Vector } from "@favard/kernels";
import { dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import type { Status } from "@favard/krylov";
import { sumOf } from "../inspect/vectors";
import type { Journal } from "../run/journal";
import { substitute } from "../run/runner";
import { perturbationOf, relativeError } from "../verify/error-estimate";
import type { Fit } from "./judge";

/** How one plan's corrections ended. */
export interface FitEnding {
  readonly fit: Fit;
  readonly status: Status;
  readonly errorEstimate?: number;
}

const MAX_ROUNDS = 4;
/** If rounding in the normal equations could move `x` by more than this share, QR is needed. */
const TOO_SENSITIVE = 1e-4;
/** A correction below this share of `x` is not worth making. */
const SETTLED = 1e-10;

function negated(v: Vector): Vector {
  const data = dataOf(v).slice();
  for (let k = 0; k < data.length; k++) data[k] = 0 - data[k];
  return wrap(data, fieldOf(v));
}

/** Corrects `start` with the factors `F` of `AᴴA`. */
export function refineNormally(
  F: Factorization,
  start: Fit,
  measure: (x: Vector) => Fit,
  journal: Journal,
): FitEnding {
  let fit = start;
  for (let round = 0, error = Infinity; round < MAX_ROUNDS; round++) {
    const { x: d, status } = journal.run((limits) => substitute(F, negated(fit.slope), limits));
    if (status !== "converged") return { fit, status };
    const before = error;
    if (round > 0) error = relativeError(d, fit.x);
    if (round === 1) {
      const noise = perturbationOf({ ...fit, r: fit.slope, terms: fit.bounds }, fit.x, 1);
      if (!(relativeError(F.solve(noise), fit.x) < TOO_SENSITIVE)) break;
    }
    const hasSettled = error <= SETTLED || error > before / 2;
    if (hasSettled && fit.criterion) return { fit, status: "converged", errorEstimate: error };
    fit = measure(sumOf(fit.x, d));
    journal.history[journal.iterations] = norm(fit.r);
    if (journal.limit()) break;
  }
  return { fit: start, status: journal.limit() ?? "stagnated" };
}
