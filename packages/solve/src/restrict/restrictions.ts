// Picks the reformulation for the options of a solve.
import { ArgumentRangeError, ArgumentTypeError, type Operator } from "@favard/kernels";
import type { Csr } from "@favard/kernels/internal-data";
import { shareOf } from "@favard/preconditioners/internal";
import type { PreparedOptions, SolveOptions } from "../options";
import type { AutomaticResult } from "../result";
import { BoundedSolver } from "./bounds/solver";
import { ConstrainedSolver } from "./constraints/solver";
import { DampedSolver } from "./damping";
import { Inner, type Solves, type Task } from "./task";

type Restricting = Partial<Record<"damping" | "bounds" | "constraints", unknown>>;

/** The first of the options that change the problem, if any is given. */
export function restrictionOf(options: Restricting): keyof Restricting | undefined {
  if (options.damping !== undefined) return "damping";
  if (options.bounds !== undefined) return "bounds";
  return options.constraints === undefined ? undefined : "constraints";
}

/** The solves with damping, bounds or constraints, for one session. */
export class Restrictions {
  private readonly inner: Inner;
  private readonly damped: DampedSolver;
  private readonly bounded: BoundedSolver;
  private readonly constrained: ConstrainedSolver;

  /** `open` starts a session. The problem has so many `unknowns`. */
  constructor(
    private readonly options: Omit<SolveOptions, keyof PreparedOptions>,
    unknowns: number,
    open: (A: Operator, options: SolveOptions) => Solves,
  ) {
    const { preconditioner, maxMemory, coordinates, blockSize } = options;
    this.inner = new Inner((A) => {
      const keepsNodes = A.rows === unknowns && A.cols === unknowns;
      return open(A, { preconditioner, maxMemory, ...(keepsNodes && { coordinates, blockSize }) });
    });
    this.damped = new DampedSolver(this.inner);
    this.bounded = new BoundedSolver(this.inner);
    this.constrained = new ConstrainedSolver(this.inner);
  }

  solve(
    A: Operator,
    entries: Csr | undefined,
    task: Task,
    { damping, bounds }: Pick<PreparedOptions, "damping" | "bounds">,
  ): AutomaticResult {
    const name = restrictionOf({ damping, bounds }) ?? "constraints";
    const { nullSpace, preconditioner = "none" } = this.options;
    if (shareOf(A))
      throw new ArgumentRangeError(
        "A",
        `a matrix on one process, since ${name} is given`,
        "a distributed one",
      );
    if (nullSpace)
      throw new ArgumentRangeError(
        "options",
        `${name} or nullSpace, whose vectors can be rows of constraints`,
        "both",
      );
    if (damping !== undefined) return this.damped.solve(entries ?? A, task, damping, bounds);
    if (!entries)
      throw new ArgumentTypeError("A", `a matrix, since ${name} is given`, "an operator");
    if (preconditioner !== "none")
      throw new ArgumentRangeError(
        "preconditioner",
        `none of your own, since ${name} changes the matrix`,
        "an operator",
      );
    return task.constraints && !bounds
      ? this.constrained.solve(entries, task, task.constraints)
      : this.bounded.solve(entries, task, bounds ?? {});
  }

  close(): void {
    this.inner.close();
  }
}
