import { withLimits } from "@favard/kernels/internal-heap";
import type { Progress, RunOptions, SolveResult, Status } from "@favard/krylov";
import { largestOver, type Partition } from "@favard/preconditioners/internal";
import type { Attempt, Plan } from "../result";

/** What a run of any method reports. */
export type Run = Pick<SolveResult, "x" | "status" | "iterations" | "matvecs" | "history">;

/** The steps, products and attempts of one solve, and the limits that hold for all of them together. */
export class Journal {
  readonly attempts: Attempt[] = [];
  readonly history: number[] = [];
  iterations = 0;
  matvecs = 0;
  /** Whether the caller's callback has thrown. */
  isInterrupted = false;
  private readonly deadline: number;

  constructor(
    private readonly options: RunOptions,
    start: number,
    /** The length of `b`. */
    private readonly size: number,
    private readonly partition?: Partition,
  ) {
    this.deadline = start + (options.timeLimit ?? Infinity);
  }

  /** The limit that has been reached, if any, on any process: their clocks differ. */
  limit(): Status | undefined {
    const isSpent = this.iterations >= (this.options.maxIterations ?? Infinity);
    const own = performance.now() >= this.deadline ? 2 : Number(isSpent);
    return ([undefined, "max-iterations", "time-limit"] as const)[largestOver(this.partition, own)];
  }

  /** Runs a set-up, which the time limit interrupts by an error, unless others would wait for it in vain. */
  setUp<T>(work: () => T): T {
    return this.partition ? work() : withLimits({ deadline: this.deadline }, work);
  }

  /**
   * Runs `method` within what is left of the limits, and counts its steps. Its residuals are `scale`
   * times too small. `watch` may stop it too.
   */
  run<Result extends Run>(
    method: (options: RunOptions) => Result,
    scale = 1,
    watch?: (residualNorm: number) => boolean,
  ): Result {
    const { options, iterations, matvecs } = this;
    const onIteration = (progress: Progress): "stop" | undefined => {
      const residualNorm = scale * progress.residualNorm;
      const total = {
        iteration: iterations + progress.iteration,
        matvecs: matvecs + progress.matvecs,
        residualNorm,
        relativeResidual: residualNorm / this.size,
      };
      this.isInterrupted = true;
      const isStopped = options.onIteration?.(total) === "stop";
      this.isInterrupted = false;
      return isStopped || watch?.(progress.residualNorm) ? "stop" : undefined;
    };
    const maxIterations = options.maxIterations && options.maxIterations - iterations;
    const result = method({
      maxIterations,
      timeLimit: Math.max(0, this.deadline - performance.now()),
      onIteration,
    });
    this.iterations += result.iterations;
    this.matvecs += result.matvecs;
    for (let step = 1; step <= result.iterations; step++)
      this.history.push(scale * result.history[step]);
    return result;
  }

  /** Notes what came of `plan`, which began at `start` with `before` steps counted. */
  record(
    plan: Plan,
    outcome: Attempt["outcome"],
    reason: string,
    start?: number,
    before = this.iterations,
  ): void {
    const time = start === undefined ? 0 : performance.now() - start;
    this.attempts.push(
      Object.assign({}, plan, { outcome, reason, iterations: this.iterations - before, time }),
    );
  }
}
