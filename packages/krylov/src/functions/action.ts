// What the products f(A) v share: options, result, and an Arnoldi basis under a monitor.
import type { DenseMatrix, Field, Operator, Scalar, VectorOf } from "@favard/kernels";
import { type Check, checkOptions } from "@favard/kernels/internal-checks";
import { wrap } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import type { Vec } from "@favard/kernels/internal-spaces";
import { ArnoldiProcess, type Expand, unpreconditioned } from "../basis/processes/arnoldi";
import { denseOf, lengthOf } from "../basis/small-matrices";
import { isNegligible } from "../driver/breakdown";
import { Monitor } from "../driver/monitor";
import { type StoppingOptions, stoppingChecks } from "../driver/options";
import { together } from "../driver/processes";
import type { Status } from "../driver/result";
import { load } from "../driver/scaling";
import { checkSquareOperator, fieldOfProblems, problemOf } from "../driver/set-up";
import { System } from "../driver/system";

/** When a product `f(A) v` ends. A step is one vector of a Krylov basis. */
export interface ActionOptions extends Omit<StoppingOptions, "rtol" | "atol"> {
  /** The error to stay under, relative to the result. Default 1e-8. */
  readonly rtol?: number;
  /** An absolute error that is also small enough. Default 0. */
  readonly atol?: number;
}

/** An approximation of `f(A) v`. */
export interface ActionResult<F extends Field = Field> {
  x: VectorOf<F>;
  /** Whether `errorEstimate` meets the tolerance. Unlike a residual, it cannot be recomputed. */
  converged: boolean;
  status: Status;
  /** An estimate of `‖f(A) v − x‖₂`, and no bound; infinite if there is none. */
  errorEstimate: number;
  iterations: number;
  matvecs: number;
}

/**
 * An Arnoldi basis that grows until it is full, invariant or out of time. It is that of the system's
 * preconditioner if there is one, and otherwise that of `A`.
 */
export class Projection {
  /** The norm of the vector that it started from. */
  beta = 0;
  /** The last subdiagonal entry; zero if the space is invariant, and NaN after an overflow. */
  remainder = 1;
  private readonly arnoldi: ArnoldiProcess;
  private columns: Scalar[][] = [];

  constructor(
    readonly system: System,
    readonly monitor: Monitor,
    readonly capacity: number,
  ) {
    const expand: Expand = system.isPreconditioned
      ? (v, w) => system.precondition(v, w)
      : unpreconditioned(system);
    this.arnoldi = new ArnoldiProcess(system.space, expand, {
      capacity: capacity + 1,
      orthogonalization: "reorthogonalized",
    });
  }

  /** The steps taken. */
  get size(): number {
    return this.columns.length;
  }

  /** `Vᴴ A V` */
  get H(): DenseMatrix {
    return denseOf(this.columns, this.size, this.system.space.field);
  }

  /** Whether no further step can be taken. */
  get isFinal(): boolean {
    return (
      !(this.remainder > 0) ||
      this.size === this.capacity ||
      (this.size > 0 && this.monitor.limit !== undefined)
    );
  }

  /** Starts afresh from `v`. */
  start(v: Vec): void {
    this.beta = this.arnoldi.start(v);
    this.remainder = 1;
    this.columns = [];
  }

  /** Takes a few more steps, the more the longer the basis, since each look at it costs `size³`. */
  grow(relativeError: number): void {
    for (const end = Math.ceil(1.25 * this.size) + 4; this.size < end && !this.isFinal; ) {
      const { column } = this.arnoldi.step();
      const [last, size] = [lengthOf(column.slice(-1)), lengthOf(column)];
      this.columns.push(column);
      const isInvariant =
        isNegligible(last, 16 * size) || this.size === this.system.space.dimension;
      this.remainder = !Number.isFinite(size) ? NaN : isInvariant ? 0 : last;
      this.monitor.step(relativeError * this.beta, relativeError);
    }
  }

  /** The vectors of the basis. */
  vectors(): Vec[] {
    return this.arnoldi.V.slice(0, this.size);
  }
}

/** How far a function was applied. */
export type Outcome = Pick<ActionResult, "status" | "errorEstimate">;

/** How a function is applied: it overwrites `x`, which starts as `v`. */
export interface Action {
  readonly checks: Readonly<Record<string, Check>>;
  readonly isComplex?: () => boolean;
  /** The operator to build the basis from, in place of `A`. */
  inverse?(): Operator | undefined;
  /** The most vectors in a basis, and the default of `maxIterations`. */
  limits(): { capacity: number; maxIterations: number };
  run(projection: Projection, x: Vec, tolerance: (size: number) => number): Outcome;
}

/** Checks the arguments, and applies `action` to `v`. */
export function applyAction(
  action: Action,
  A: Operator,
  v: unknown,
  options: ActionOptions,
): ActionResult {
  const startTime = performance.now();
  return together(A, () =>
    withArena((arena) => {
      checkSquareOperator(A);
      checkOptions(options, { ...stoppingChecks(), ...action.checks });
      const problem = problemOf(A, v, undefined, "v");
      const inverse = action.inverse?.();
      const system = new System(
        A,
        inverse,
        fieldOfProblems(A, [problem], inverse),
        arena,
        action.isComplex?.() ? "solution" : undefined,
      );
      const { space } = system;
      const limits = action.limits();
      const { rtol = 1e-8, atol = 0, maxIterations = limits.maxIterations } = options;
      const monitor = new Monitor(system, { ...options, maxIterations }, startTime);
      const projection = new Projection(
        system,
        monitor,
        Math.min(limits.capacity, space.dimension),
      );
      const x = space.vector();
      const isZero = load("v", space, problem.b, x) === 0;
      const { status, errorEstimate } = isZero
        ? { status: "converged" as const, errorEstimate: 0 }
        : action.run(projection, x, (size) => Math.max(rtol * size, atol));
      const isUsable = Number.isFinite(space.norm(x));
      if (!isUsable) space.zero(x);
      return {
        x: wrap(space.view(x).slice(), space.field),
        converged: isUsable && status === "converged",
        status: isUsable ? status : "non-finite",
        errorEstimate: isUsable ? errorEstimate : Infinity,
        iterations: monitor.iterations,
        matvecs: system.matvecs,
      };
    }),
  );
}
