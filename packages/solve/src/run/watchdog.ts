/** Steps between looks at the rate of convergence. */
const INTERVAL = 10;
/** A residual this far above the best one will not come back with any digits left. */
const DIVERGED = 1e10;
/** A run has stalled if its later half has not reduced the residual by this factor. */
const STALLED = 0.9;

/** Why a run was cut short. */
export interface Verdict {
  readonly reason: string;
  /** Whether it would probably have converged in the end. */
  readonly wasProgressing: boolean;
}

/** Follows the residual of one run, and says when to give it up. */
export class Watchdog {
  /** The least residual norm up to each step. */
  private readonly best: number[] = [];

  constructor(
    /** The residual norm before the first step, and the one that is wanted. */
    private readonly initial: number,
    private readonly tolerance: number,
    /** The steps that a run may take before it can count as stalled. */
    private readonly patience: number,
    /** Whether to leave after so many steps, with so many more to come. */
    private readonly isWorthLeaving: (steps: number, remaining: number) => boolean,
  ) {}

  /** Takes the residual norm after a step. */
  observe(residualNorm: number): Verdict | undefined {
    const { best } = this;
    const least = Math.min(residualNorm, best.at(-1) ?? Infinity);
    const steps = best.push(least);
    if (residualNorm <= this.tolerance) return undefined;
    if (residualNorm > DIVERGED * Math.max(least, this.tolerance)) {
      return { reason: "the residual diverged", wasProgressing: false };
    }
    if (steps % INTERVAL > 0) return undefined;
    const gain = least / best[steps / 2 - 1];
    const wasProgressing = gain < STALLED;
    // With a tolerance of zero, the aim is the accuracy of the arithmetic.
    const aim = Math.max(this.tolerance, Number.EPSILON * best[0]);
    // Residuals fall in fits and starts, so the rate of the later half is averaged with that of the whole.
    const whole = Math.log(least / this.initial) / steps;
    const rate = whole < 0 ? (Math.log(gain) / (steps / 2) + whole) / 2 : 0;
    const remaining = rate < 0 ? Math.log(aim / least) / rate : Infinity;
    if ((wasProgressing || steps < this.patience) && !this.isWorthLeaving(steps, remaining)) {
      return undefined;
    }
    const reason = wasProgressing
      ? `it would have taken about ${Number(remaining.toPrecision(2))} more steps`
      : "the residual stalled";
    return { reason, wasProgressing };
  }
}
