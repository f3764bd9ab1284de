import { schur } from "@favard/eigen";
import type { Scalar } from "@favard/kernels";
import { add } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import { recombine } from "../basis/orthogonalization/recombine";
import { type Score, selectBest } from "../basis/projection/selection";
import { columnsOf, denseOf, lengthOf, sumOfProducts } from "../basis/small-matrices";
import { isNegligible } from "../driver/breakdown";
import type { Part, RestartedBasis } from "./iterate";
import type { Metric } from "./metric";

/** A new column of `H`, and the length of what the last pass of Gram–Schmidt removed. */
export interface Projected {
  readonly column: Scalar[];
  readonly lastPass: number;
}

/**
 * A Krylov decomposition `A V = V H` that can shrink to its best part and grow again.
 *
 * @see Stewart, "A Krylov–Schur algorithm for large eigenproblems" (2001)
 */
export class KrylovSchur implements RestartedBasis {
  readonly V: Vec[];
  normEstimate = 0;
  isExhausted = false;
  /** By columns. */
  protected H: Scalar[][] = [];

  constructor(
    protected readonly metric: Metric,
    protected readonly apply: Apply,
    readonly capacity: number,
    private seed: number,
    /** Orthonormal vectors, to which the basis stays orthogonal. */
    protected readonly locked: readonly Vec[] = [],
  ) {
    this.V = metric.space.vectors(capacity + 1);
  }

  get size(): number {
    return this.H.length;
  }

  get length(): number {
    return this.metric.space.dimension;
  }

  /** Makes the newest vector `start` or a random one, orthogonal to the rest. */
  refresh(start?: Vec): void {
    const { metric, V, size } = this;
    const others = [...this.locked, ...V.slice(0, size)];
    if (start === undefined) metric.space.randomize(V[size], this.seed++);
    else metric.space.copy(start, V[size]);
    this.isExhausted = others.length === this.length || !this.admit(others, V[size]);
    if (this.isExhausted && start !== undefined) this.refresh();
  }

  step(): boolean {
    const { metric, size: j } = this;
    const [V, w] = [this.V.slice(0, j + 1), this.V[j + 1]];
    this.apply(V[j], w);
    const { column, lastPass } = this.project(V, w);
    const beta = metric.normalize(w);
    const size = lengthOf([...column, beta]);
    if (!Number.isFinite(size)) return false;
    this.normEstimate = Math.max(this.normEstimate, size);
    // The product may itself be rounding error, so its remainder is set beside the whole operator.
    // A remainder smaller than what the last pass took away is not yet orthogonal.
    const isInvariant =
      isNegligible(beta, 16 * this.normEstimate) ||
      this.locked.length + j + 1 === this.length ||
      (lastPass > beta && !metric.orthonormalize([...this.locked, ...V], w));
    this.H.push([...column, isInvariant ? 0 : beta]);
    if (isInvariant) this.refresh();
    return true;
  }

  decompose(score: Score): (count: number) => Part {
    const m = this.size;
    const form = schur(denseOf(this.H, m, this.metric.space.field));
    return (count) => {
      const { Q, T, values, selected: k } = selectBest(form, score, count);
      return this.partOf(Q.slice(0, m, 0, k), T.slice(0, k, 0, k), values.toArray().slice(0, k));
    };
  }

  shrink(part: Part, isLocked: boolean): void {
    if (isLocked) {
      this.finish(part);
      this.refresh();
    } else this.compress(part);
  }

  /** Shrinks to `part`, drops its residual, and returns its vectors. */
  finish(part: Part): Vec[] {
    this.compress(part);
    for (const column of this.H) column[this.size] = 0;
    return this.V.slice(0, this.size);
  }

  private compress({ Q, T, coupling }: Part): void {
    const { V } = this;
    recombine(this.metric.space, V.slice(0, Q.rows), Q);
    [V[Q.cols], V[Q.rows]] = [V[Q.rows], V[Q.cols]];
    this.H = columnsOf(T).map((column, j) => [...column, coupling[j]]);
  }

  /** Makes a fresh vector fit to join the basis, and says whether anything is left of it. */
  protected admit(others: readonly Vec[], v: Vec): boolean {
    return this.metric.orthonormalize(others, v);
  }

  /** Makes the product `w` orthogonal to `V`, by Gram–Schmidt twice. */
  protected project(V: readonly Vec[], w: Vec): Projected {
    const first = this.metric.project(V, w);
    const change = this.metric.project(V, w);
    return { column: first.map((entry, i) => add(entry, change[i])), lastPass: lengthOf(change) };
  }

  /** The part with `H Q = Q T`. */
  protected partOf(Q: Part["Q"], T: Part["T"], values: Part["values"]): Part {
    const lastRow = this.H.map((column) => column[this.size] ?? 0);
    return { Q, T, values, coupling: columnsOf(Q).map((q) => sumOfProducts(q, lastRow)) };
  }
}
