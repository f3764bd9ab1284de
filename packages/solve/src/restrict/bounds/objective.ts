// What is minimised within bounds: ½ xᵀA x − bᵀx for a square matrix, and otherwise ½ ‖b − A x‖₂².
import { norm } from "@favard/kernels";
import {
  addCsr,
  type Csr,
  diagonalCsr,
  identityOrder,
  sparseOf,
} from "@favard/kernels/internal-data";
import { stacked } from "../../inspect/stacked";
import type { PreparedOptions } from "../../options";
import type { AutomaticResult } from "../../result";
import type { Journal } from "../../run/journal";
import { DEFAULT_RTOL } from "../../run/search";
import { unknownWeights } from "../sizes";
import type { Inner, Task } from "../task";
import { type ActiveSet, type Box, clamped, indicesWhere } from "./box";

/** A step of the interior-point method only has to point the right way. */
const STEP_RTOL = 1e-4;

/** Sums, and the sums of the moduli of their terms. */
export interface Sums {
  readonly values: Float64Array;
  readonly terms: Float64Array;
}

/** `A x − b` */
function residualOf(
  { rowPointers, colIndices, data }: Csr,
  x: Float64Array,
  b: Float64Array,
): Sums {
  const [values, terms] = [new Float64Array(b.length), new Float64Array(b.length)];
  for (let i = 0; i < b.length; i++) {
    let sum = -b[i];
    let size = Math.abs(sum);
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++) {
      const term = data[k] * x[colIndices[k]];
      sum += term;
      size += Math.abs(term);
    }
    values[i] = sum;
    terms[i] = size;
  }
  return { values, terms };
}

/** Adds `Aᵀ y` to `sums`. */
function addTransposed({ rows, rowPointers, colIndices, data }: Csr, y: Sums, sums: Sums): Sums {
  const { values, terms } = sums;
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++) {
      values[colIndices[k]] += data[k] * y.values[i];
      terms[colIndices[k]] += Math.abs(data[k]) * y.terms[i];
    }
  }
  return sums;
}

/** One problem with bounds, and the linear solves that its methods are made of. */
export class Objective {
  /** Unknowns are multiplied by these to take their units out, and slopes are divided by them. */
  readonly weights: Float64Array;
  /** The slope at zero. */
  readonly load: Float64Array;
  /** The size of the forces that the load and the bounds bring in, without units. */
  readonly drive: number;
  readonly isSquare: boolean;
  /** The last solve. */
  latest: AutomaticResult | undefined;
  private readonly b: Float64Array;

  constructor(
    private readonly A: Csr,
    readonly box: Box,
    readonly task: Task,
    private readonly inner: Inner,
    readonly journal: Journal,
  ) {
    this.b = task.b as Float64Array;
    this.isSquare = A.rows === A.cols;
    this.weights = unknownWeights(A);
    this.load = this.slopeAt(new Float64Array(A.cols)).values;
    const { values } = this.slopeAt(clamped(box, new Float64Array(A.cols)));
    this.drive = norm(
      values.map((value, i) => (Math.abs(value) + Math.abs(this.load[i])) / this.weights[i]),
    );
  }

  /** Whether a limit, or the caller, has ended the work. */
  get ending(): AutomaticResult["status"] | undefined {
    return this.latest?.status === "stopped" ? "stopped" : this.journal.limit();
  }

  /** `A x − b` */
  residualAt(x: Float64Array): Sums {
    return residualOf(this.A, x, this.b);
  }

  /** The gradient, plus `Cᵀ multipliers`. */
  slopeAt(x: Float64Array, multipliers?: Float64Array): Sums {
    const residual = this.residualAt(x);
    const slope = this.isSquare ? residual : addTransposed(this.A, residual, this.noSums());
    return this.withForces(multipliers, slope);
  }

  /** The gradient of a fit alone, in one pass. */
  gradientAt(x: Float64Array): Float64Array {
    const { b } = this;
    const { rowPointers, colIndices, data } = this.A;
    const gradient = new Float64Array(x.length);
    for (let i = 0; i < b.length; i++) {
      const end = rowPointers[i + 1];
      let residual = -b[i];
      for (let k = rowPointers[i]; k < end; k++) residual += data[k] * x[colIndices[k]];
      for (let k = rowPointers[i]; k < end; k++) gradient[colIndices[k]] += data[k] * residual;
    }
    return gradient;
  }

  /** `sums` plus `Cᵀ multipliers`. */
  withForces(multipliers: Float64Array | undefined, sums = this.noSums()): Sums {
    const { constraints } = this.task;
    if (!constraints || !multipliers) return sums;
    return addTransposed(
      constraints.C,
      { values: multipliers, terms: multipliers.map(Math.abs) },
      sums,
    );
  }

  /** `C x − d` */
  violationAt(x: Float64Array): Sums | undefined {
    const { constraints } = this.task;
    return constraints && residualOf(constraints.C, x, constraints.values as Float64Array);
  }

  /**
   * The minimum with the `active` unknowns held at their bounds, and no bounds on the others. It is found as a
   * change of `near`, since the forces that a stiff matrix takes from the bounds would hide the load.
   */
  solveFace(
    active: ActiveSet,
    near: Float64Array = new Float64Array(active.length),
  ): AutomaticResult {
    const { lower, upper } = this.box;
    const start = near.map((value, i) =>
      active[i] === 0 ? value : active[i] < 0 ? lower[i] : upper[i],
    );
    const { rtol, atol = 0 } = this.task.run;
    const load = norm(this.load.map((value, i) => (active[i] === 0 ? value : 0)));
    const result = this.run(
      this.A,
      this.residualAt(start).values.map((value) => -value),
      {
        rtol,
        atol:
          Math.max(
            atol,
            this.isSquare && !this.task.constraints ? ((rtol ?? DEFAULT_RTOL) * load) / 4 : 0,
          ) || undefined,
        ...this.holding(start, (i) => active[i] !== 0),
      },
    );
    return { ...result, x: start.map((value, i) => value + (result.x as Float64Array)[i]) };
  }

  /**
   * The steps from `x` that minimise the objective with ½ Σ `stiffness` · step² − `push` · step added, and
   * meet the constraints.
   */
  stepsFrom(x: Float64Array, stiffness: Float64Array): (push: Float64Array) => AutomaticResult {
    const { A, isSquare, box } = this;
    const roots = stiffness.map(Math.sqrt);
    const matrix = isSquare
      ? addCsr(A, diagonalCsr(stiffness, "real"))
      : stacked(A, identityOrder(A.cols), roots);
    const residual = this.residualAt(x).values;
    const options = {
      rtol: isSquare && !this.task.constraints ? STEP_RTOL : undefined,
      ...this.holding(x, (i) => box.lower[i] === box.upper[i]),
    };
    return (push) => {
      const rhs = new Float64Array(matrix.rows);
      for (let i = 0; i < A.rows; i++) rhs[i] = -residual[i];
      for (let j = 0; j < A.cols; j++) {
        if (isSquare) rhs[j] += push[j];
        else if (roots[j] > 0) rhs[A.rows + j] = push[j] / roots[j];
      }
      return this.run(matrix, rhs, options);
    };
  }

  /** The options for a change of `x` that meets the constraints, and moves no unknown that `isHeld`. */
  private holding(x: Float64Array, isHeld: (i: number) => boolean): PreparedOptions {
    const indices = indicesWhere(x.length, isHeld);
    const { constraints } = this.task;
    return {
      fixed: indices.length > 0 ? { indices, values: new Float64Array(indices.length) } : undefined,
      constraints: constraints && {
        matrix: sparseOf(constraints.C),
        values: this.violationAt(x)?.values.map((value) => -value),
      },
    };
  }

  private noSums(): Sums {
    return { values: new Float64Array(this.A.cols), terms: new Float64Array(this.A.cols) };
  }

  private run(A: Csr, b: Float64Array, options: PreparedOptions): AutomaticResult {
    this.latest = this.journal.run((limits) => this.inner.solve(A, b, { ...options, ...limits }));
    this.journal.attempts.push(...this.latest.attempts);
    return this.latest;
  }
}
