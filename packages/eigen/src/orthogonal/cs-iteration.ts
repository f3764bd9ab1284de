import { checkChoice } from "@favard/kernels/internal-checks";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { EPSILON } from "../scaling";
import { blocksOf, type CsBases, type CsForm } from "./cs-form";
import { shiftedSweep, zeroShiftSweep } from "./sweeps";

/**
 * `"mixed"` sweeps without a shift while a block has small singular values, which then keep their
 * relative accuracy. `"shifted"` does so only for those below rounding, and errs a little less.
 */
export type SweepStrategy = "mixed" | "shifted";

/** The check of a `sweeps` option. */
export function checkSweeps(name: string, value: unknown): void {
  checkChoice(name, value, ["mixed", "shifted"]);
}

/** Unshifted sweeps stall on clusters, so shifts take over after this many without a deflation. */
const PATIENCE = 30;
/** Cosines and sines are kept above this, so that products of four neither vanish nor underflow. */
const FLOOR = 2 ** -200;

/**
 * Demmel and Kahan's recurrences on a bidiagonal matrix: a lower bound for its smallest singular
 * value, and for each off-diagonal entry a size beside which it may be neglected.
 */
function boundsOf(
  alpha: Float64Array,
  beta: Float64Array,
): { smallest: number; sizes: Float64Array } {
  const [down, up] = [alpha.slice(), alpha.slice()];
  for (let k = 0; k < beta.length; k++) down[k + 1] *= down[k] / (down[k] + beta[k]) || 0;
  for (let k = beta.length - 1; k >= 0; k--) up[k] *= up[k + 1] / (up[k + 1] + beta[k]) || 0;
  return {
    smallest: down.reduce((least, entry, k) => Math.min(least, entry, up[k]), 1),
    sizes: beta.map((_, k) => Math.max(down[k], up[k + 1])),
  };
}

/** Sweeps until every `g` is zero, which leaves the cosines in `a` and the sines in `b`. */
export function diagonalizeCs(form: CsForm, bases: CsBases, strategy: SweepStrategy): void {
  const n = form.a.length;
  for (let hi = n - 1, sweeps = 0; hi > 0; ) {
    let lo = hi;
    while (lo > 0 && form.g[lo - 1] !== 0) lo--;
    if (lo === hi) {
      hi--;
      continue;
    }
    const [a, b] = [form.a, form.b].map((entries) => entries.subarray(lo, hi + 1));
    const [f, g] = [form.f, form.g].map((entries) => entries.subarray(lo, hi));
    const part = { a, b, f, g };
    for (const entries of [a, b, f])
      for (let k = 0; k < entries.length; k++) entries[k] = Math.max(entries[k], FLOOR);
    const blocks = blocksOf(part);
    const bounds = blocks.map(({ alpha, beta }) => boundsOf(alpha, beta));
    const isRelative = strategy === "mixed" && sweeps < 2 * PATIENCE;
    const isNegligible = (k: number): boolean =>
      g[k] <= 4 * EPSILON &&
      (!isRelative ||
        g[k] < FLOOR ||
        blocks.every(({ beta }, i) => beta[k] <= 4 * EPSILON * bounds[i].sizes[k]));
    for (let k = 0; k < g.length; k++) if (isNegligible(k)) [f[k], g[k]] = [1, 0];
    if (g.includes(0)) {
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) throw new ConvergenceError("The CS iteration", MAX_SWEEPS);
    const [z11, z21, z12, z22] = bounds.map(({ smallest }) => smallest);
    const small = strategy === "mixed" ? 1 / (n * a.length) : EPSILON;
    const [cosine, sine] = [Math.min(z11, z22), Math.min(z21, z12)];
    if (sweeps <= PATIENCE && Math.min(cosine, sine) <= small)
      zeroShiftSweep(part, bases, lo, cosine > small);
    else shiftedSweep(part, bases, lo);
  }
}
