// Damping, bounds and constraints each turn a problem into others with one option fewer.
import type { Operator, Vector } from "@favard/kernels";
import { type Csr, sparseOf } from "@favard/kernels/internal-data";
import type { RunOptions } from "@favard/krylov";
import type { PreparedOptions } from "../options";
import type { AutomaticResult } from "../result";

/** One right-hand side and its checked options. `b` and `x0` are in the field of the answer. */
export interface Task {
  readonly b: Vector;
  readonly x0: Vector | undefined;
  readonly fixed: { readonly indices: Int32Array; readonly values: Vector } | undefined;
  readonly constraints: { readonly C: Csr; readonly values: Vector } | undefined;
  readonly run: RunOptions;
  /** The `performance.now()` at which the call began. */
  readonly start: number;
}

/** The option `constraints` for those of a task. */
export function constraintsOption({ constraints }: Task): PreparedOptions["constraints"] {
  return constraints && { matrix: sparseOf(constraints.C), values: constraints.values };
}

/** What a reformulation needs of a session. */
export interface Solves {
  solve(b: Vector, options: PreparedOptions): AutomaticResult;
  update(A: Operator): void;
  close(): void;
}

/** The solves with the matrix that a reformulation has made. A new matrix of the same shape inherits what it can. */
export class Inner {
  private current: { A: Operator | Csr; session: Solves } | undefined;

  constructor(private readonly open: (A: Operator) => Solves) {}

  solve(A: Operator | Csr, b: Vector, options: PreparedOptions): AutomaticResult {
    let { current } = this;
    if (current?.A !== A) {
      const operator = "apply" in A ? A : sparseOf(A);
      if (current && !("apply" in A) && current.A.rows === A.rows && current.A.cols === A.cols)
        current.session.update(operator);
      else {
        this.close();
        current = { A, session: this.open(operator) };
      }
      current.A = A;
      this.current = current;
    }
    return current.session.solve(b, options);
  }

  close(): void {
    this.current?.session.close();
    this.current = undefined;
  }
}
