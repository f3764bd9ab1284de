import type { VectorSpace } from "@favard/kernels/internal-spaces";
import type { StoppingOptions } from "./options";
import type { Status } from "./result";

/** `residualNorm` over `rhsNorm`, where zero over zero is zero. */
export function relative(residualNorm: number, rhsNorm: number): number {
  return residualNorm === 0 ? 0 : residualNorm / rhsNorm;
}

/** The residual norm that counts as converged. */
export function toleranceOf({ rtol = 1e-8, atol = 0 }: StoppingOptions, rhsNorm: number): number {
  return Math.max(rtol * rhsNorm, atol);
}

/** Counts the steps of one solve, reports them, and watches its limits. */
export class Monitor {
  /** Steps so far. */
  iterations = 0;
  /** The limit that has been reached, if any. */
  limit: Extract<Status, "max-iterations" | "stopped" | "time-limit"> | undefined;
  private readonly maxIterations: number;
  private readonly deadline: number;
  /** Whether any process has a callback or a time limit, so that all must confer at each step. */
  private readonly isWatched: boolean;

  constructor(
    private readonly system: { readonly space: VectorSpace; readonly matvecs: number },
    private readonly options: StoppingOptions,
    startTime: number,
  ) {
    const { maxIterations, timeLimit = Infinity, onIteration } = options;
    this.maxIterations = maxIterations ?? Math.max(1000, 10 * system.space.dimension);
    this.deadline = startTime + timeLimit;
    this.isWatched = system.space.sum(onIteration || timeLimit < Infinity ? 1 : 0) > 0;
    this.checkLimits(false);
  }

  /** Records a step. */
  step(residualNorm: number, relativeResidual: number): void {
    const iteration = ++this.iterations;
    const { matvecs } = this.system;
    this.checkLimits(
      this.options.onIteration?.({ iteration, matvecs, residualNorm, relativeResidual }) === "stop",
    );
  }

  private checkLimits(stops: boolean): void {
    if (this.iterations >= this.maxIterations) this.limit = "max-iterations";
    if (!this.isWatched) return;
    // One sum carries both votes: the late in its fraction, the stopping in its whole part.
    const votes = this.system.space.sum(
      (stops ? 1 : 0) + (performance.now() >= this.deadline ? 2 ** -24 : 0),
    );
    if (votes >= 1) this.limit = "stopped";
    else if (votes > 0) this.limit ??= "time-limit";
  }
}
