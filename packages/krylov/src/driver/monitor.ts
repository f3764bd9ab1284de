import type { StoppingOptions } from "./options";
import type { Status } from "./result";
import type { System } from "./system";

/** Counts the steps of one solve, keeps its history, and watches its limits. */
export class Monitor {
  /** The residual norm that counts as converged. */
  readonly tolerance: number;
  readonly history: number[] = [];
  /** The limit that has been reached, if any. */
  limit: Extract<Status, "max-iterations" | "stopped" | "time-limit"> | undefined;
  private readonly maxIterations: number;
  private readonly deadline: number;
  /** Whether any process has a callback or a time limit, so that all must confer at each step. */
  private readonly isWatched: boolean;

  constructor(
    private readonly system: System,
    private readonly options: StoppingOptions,
    readonly rhsNorm: number,
    startTime: number,
  ) {
    const { rtol = 1e-8, atol = 0, maxIterations, timeLimit = Infinity, onIteration } = options;
    this.tolerance = Math.max(rtol * rhsNorm, atol);
    this.maxIterations = maxIterations ?? Math.max(1000, 10 * system.space.dimension);
    this.deadline = startTime + timeLimit;
    this.isWatched = system.space.sum(onIteration || timeLimit < Infinity ? 1 : 0) > 0;
  }

  /** Steps so far. */
  get iterations(): number {
    return this.history.length - 1;
  }

  /** `residualNorm` over `‖b‖₂`. */
  relative(residualNorm: number): number {
    return residualNorm === 0 ? 0 : residualNorm / this.rhsNorm;
  }

  /** Records the first residual norm, or that after a step. */
  record(residualNorm: number): void {
    const iteration = this.history.push(residualNorm) - 1;
    if (iteration >= this.maxIterations) this.limit = "max-iterations";
    if (!this.isWatched) return;
    const { matvecs, space } = this.system;
    const relativeResidual = this.relative(residualNorm);
    const progress = { iteration, matvecs, residualNorm, relativeResidual };
    const stops = iteration > 0 && this.options.onIteration?.(progress) === "stop";
    // One sum carries both votes: the late in its fraction, the stopping in its whole part.
    const votes = space.sum((stops ? 1 : 0) + (performance.now() >= this.deadline ? 2 ** -24 : 0));
    if (votes >= 1) this.limit = "stopped";
    else if (votes > 0) this.limit ??= "time-limit";
  }

  /** Replaces the last estimate by the true residual norm. */
  correct(residualNorm: number): void {
    this.history[this.iterations] = residualNorm;
  }
}
