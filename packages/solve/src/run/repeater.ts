// The short way of a prepared solver: the same factorisation again, and one residual.

import type { Factorization } from "@favard/direct";
import { type Holder, partsOf } from "@favard/direct/internal";
import { isFavardError, type Vector } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  dataOf,
  fieldOf,
  isSafeSquare,
  sparseOf,
} from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  entryBytes,
  HeapDoubles,
  kernelsOf,
  NOWHERE,
  Resident,
  store,
  viewOf,
} from "@favard/kernels/internal-heap";
import { type Apply, layOut, type Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import type { RunOptions } from "@favard/krylov";
import { binary, type Task } from "../generated/residual";
import { type AutomaticResult, MEANINGS, type Plan } from "../result";
import { meets } from "../verify/judge";
import { figuresOf, ROUGH } from "../verify/residual";
import { toleranceOf } from "./search";

/** Corrections that are tried before the search takes over. */
const CORRECTIONS = 2;

interface Layout {
  readonly space: VectorSpace;
  readonly apply: Apply;
  readonly job: Task;
  readonly values: HeapDoubles;
  readonly b: HeapDoubles;
  readonly x: HeapDoubles;
}

/** Whether `options` ask for nothing but a tolerance. */
export function isPlainRun({ maxIterations, timeLimit, onIteration, x0 }: RunOptions): boolean {
  return (
    maxIterations === undefined &&
    timeLimit === undefined &&
    onIteration === undefined &&
    x0 === undefined
  );
}

/** Solves with the complete factors `F` of a matrix as given, for as long as their answers pass. */
export class Repeater {
  private readonly holder: Holder;
  private readonly resident = new Resident((arena) => this.layOut(arena));
  private isFactored = true;
  private isCopied = true;

  constructor(
    readonly F: Factorization,
    public A: Csr,
    private readonly plan: Plan,
  ) {
    this.holder = partsOf(F) as Holder;
  }

  /** Takes new values on the same pattern. They are factored when they are needed. */
  take(A: Csr): void {
    this.A = A;
    this.isFactored = this.isCopied = false;
  }

  /** Brings the factors up to date, and says whether they are those of a regular matrix. */
  refresh(): boolean {
    const { holder, A } = this;
    try {
      // The pattern that is kept may be larger than ours, but then the values do not fit it.
      if (!this.isFactored && !holder.step(A.data)) this.F.update(sparseOf(A));
    } catch (error) {
      if (isFavardError(error)) return false;
      throw error;
    }
    this.isFactored = true;
    return holder.parts.replacedPivots === 0;
  }

  /** The result for `b`, written to `x`; or nothing, with `x` as it was, if the answer needs a closer look. */
  solve(b: Vector, x: Vector, options: RunOptions): AutomaticResult | undefined {
    const start = performance.now();
    const given = dataOf(b);
    const length = arithmeticOf("real").norm(given.length, given, 0);
    if (fieldOf(b) !== this.A.field || !(length > 0 && length < Infinity) || !this.refresh())
      return undefined;
    try {
      const layout = this.resident.enter();
      const { space, apply, job } = layout;
      const { batch } = space;
      if (!this.isCopied) layout.values.view.set(this.A.data);
      this.isCopied = true;
      layout.b.view.set(given);
      job.givenScale = 1 / length;
      apply(job.b as Vec, job.x as Vec);
      for (let steps = 1; ; steps++) {
        batch.call(kernelsOf(binary).measure, job, b.length, 4 * this.A.colIndices.length, 6);
        const figures = figuresOf(1);
        // The balanced sums are not scaled here, and so may have left the range of doubles.
        const isMet =
          isSafeSquare(batch.total(5)) &&
          isSafeSquare(batch.total(4)) &&
          meets(figures, toleranceOf(options, length));
        if (isMet && (figures.rough === 0 || steps > 1)) {
          dataOf(x).set(layout.x.view);
          return this.resultOf(
            x,
            figures.given.relative,
            figures.balanced.backward,
            length,
            steps,
            start,
          );
        }
        if (steps > CORRECTIONS) return undefined;
        apply(job.r as Vec, job.terms as Vec);
        space.axpy(1, job.terms as Vec, job.x as Vec);
      }
    } finally {
      this.resident.leave();
    }
  }

  /** Frees its own layout. The factors are their runner's. */
  discard(): void {
    this.resident.drop();
  }

  private resultOf(
    x: Vector,
    relativeResidual: number,
    backwardError: number,
    length: number,
    steps: number,
    start: number,
  ): AutomaticResult {
    const { plan } = this;
    const { kind, method, preconditioner, options, call } = plan;
    const residualNorm = relativeResidual * length;
    const history = [length, residualNorm];
    while (history.length <= steps) history.push(residualNorm);
    const time = performance.now() - start;
    const attempt = {
      kind,
      method,
      preconditioner,
      options,
      call,
      outcome: "converged",
      reason: MEANINGS.converged,
      iterations: steps,
      time,
    } as const;
    return {
      x,
      converged: true,
      status: "converged",
      iterations: steps,
      matvecs: steps,
      residualNorm,
      relativeResidual,
      backwardError,
      history,
      plan,
      attempts: [attempt],
    };
  }

  private layOut(arena: Arena): Layout {
    const { A } = this;
    const space = new VectorSpace(arena, A.rows, A.field);
    const stored = store(arena, A);
    const [b, x, r, terms] = space.vectors(4);
    const size = entryBytes(A.field);
    const scales = { givenScale: 0.5, balancedScale: 1, roughness: ROUGH, units: NOWHERE };
    return {
      space,
      apply: layOut("A", this.F, space),
      job: { ...scales, A: stored.address, entrySize: size, size, x, b, r, terms },
      values: new HeapDoubles(viewOf(stored).data.byteOffset as Address, A.data.length),
      b: new HeapDoubles(b, space.doubles),
      x: new HeapDoubles(x, space.doubles),
    };
  }
}
