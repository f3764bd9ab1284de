// The option `damping`, as least squares with `[A; damping · I]`.
import type { Operator } from "@favard/kernels";
import { type Csr, identityOrder } from "@favard/kernels/internal-data";
import { resized, stacked, stackedOperator } from "../inspect/stacked";
import type { Bounds } from "../options";
import type { AutomaticResult } from "../result";
import { constraintsOption, type Inner, type Task } from "./task";

/** Minimises `‖b − A x‖₂² + damping² ‖x‖₂²`. */
export class DampedSolver {
  private last: { A: Operator | Csr; damping: number; tall: Operator | Csr } | undefined;

  constructor(private readonly inner: Inner) {}

  solve(A: Operator | Csr, task: Task, damping: number, bounds?: Bounds): AutomaticResult {
    if (this.last?.A !== A || this.last.damping !== damping) {
      const tall =
        "apply" in A
          ? stackedOperator(A, damping)
          : stacked(A, identityOrder(A.cols), new Float64Array(A.cols).fill(damping));
      this.last = { A, damping, tall };
    }
    const { b, x0, fixed, run } = task;
    const options = { ...run, x0, fixed, bounds, constraints: constraintsOption(task) };
    return this.inner.solve(this.last.tall, resized(b, A.rows + A.cols), options);
  }
}
