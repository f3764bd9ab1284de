import { ArgumentTypeError } from "@favard/kernels";
import { re } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { reorthogonalized } from "../../basis/orthogonalization/gram-schmidt";
import { ArnoldiProcess } from "../../basis/processes/arnoldi";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import type { Failure, Run } from "../../driver/method";
import type { System } from "../../driver/system";
import { cycleLength } from "../gmres/restarted";
import { inner, Rotations } from "./rotations";

/** Chooses `g` in the course of a cycle, by its products with the first basis vectors. */
export interface Weights {
  readonly count: number;
  /** `gᵀv` for basis vector `j`, whose image under `A` is `w`. */
  choose(w: Vec, j: number, rotations: Rotations): number;
  /** What `gᵀe` must be as well, if anything. */
  readonly onSolution?: number;
}

/** How a cycle went. Its correction `d` is in the basis. */
export interface Outcome {
  /** The columns of the Hessenberg matrix. */
  readonly H: number[][];
  readonly projected: ProjectedProblem;
  readonly failure?: Failure;
}

/**
 * GMRES on `A − u gᵀ`, and the system `A e = b` that it serves. Here `A` stands for `A M⁻¹`, and
 * `b` and `e` are kept in the scale of the current cycle.
 */
export class UpdatedGmres {
  readonly space: VectorSpace;
  readonly restart: number;
  readonly b: Vec;
  readonly e: Vec;
  /** Of norm 1. */
  readonly u: Vec;
  readonly g: Vec;
  /** Whether `g` is in use. */
  isUpdated = false;
  /** Free for a method's use, but for `columnOf`, which leaves its remainder here. */
  readonly rest: Vec;
  private readonly spare: Vec;
  private readonly arnoldi: ArnoldiProcess;
  private weigh: (v: Vec, w: Vec, j: number) => number = () => 0;
  private scale = 1;

  constructor(
    private readonly system: System,
    restart: number | undefined,
  ) {
    const { space } = system;
    if (space.field !== "real")
      throw new ArgumentTypeError("A, b and the options", "real data", "complex data");
    this.space = space;
    this.restart = cycleLength(system, restart);
    [this.b, this.e, this.u, this.g, this.rest, this.spare] = space.vectors(6);
    const expand = (v: Vec, w: Vec, j: number): Vec => {
      this.multiply(v, w);
      const weight = this.weigh(v, w, j);
      if (weight !== 0) space.axpy(-weight, this.u, w);
      return v;
    };
    this.arnoldi = new ArnoldiProcess(space, expand, { capacity: this.restart + 1 });
  }

  /** `w ← A v` */
  multiply(v: Vec, w: Vec): void {
    this.system.multiply(this.system.precondition(v, this.spare), w);
  }

  /** The first `count` basis vectors. */
  basis(count: number): Vec[] {
    return this.arnoldi.V.slice(0, count);
  }

  /**
   * Begins a cycle. In the first, `e` is the guess if `usesGuess`, and otherwise zero with `b` the
   * guess's residual. A preconditioner hides the guess, since `M x` is not known.
   */
  open({ cycle, r, scale, copySolution }: Run, usesGuess: boolean): void {
    const { space, b, e } = this;
    if (cycle > 0) {
      space.scale(this.scale / scale, b);
      space.scale(this.scale / scale, e);
    } else {
      this.isUpdated = false;
      if (usesGuess && !this.system.isPreconditioned) copySolution(e);
      else space.zero(e);
      if (space.norm(e) > 0) this.multiply(e, b);
      else space.zero(b);
      space.axpy(1, r, b);
    }
    this.scale = scale;
  }

  /** The column of the Hessenberg matrix that `w` would give at step `j`. */
  columnOf(w: Vec, j: number): number[] {
    const { space, rest } = this;
    space.copy(w, rest);
    return [...reorthogonalized(space)(this.basis(j + 1), rest).map(re), space.norm(rest)];
  }

  /** Runs from the residual `r`, for as long as `step`, told `‖r − Â d‖` and `gᵀd`, wants more. */
  iterate(r: Vec, step: (residual: number, weight: number) => boolean, weights?: Weights): Outcome {
    const { space, arnoldi } = this;
    const rotations = new Rotations();
    const chosen: number[] = [];
    const count = Math.min(weights?.count ?? 0, this.restart);
    this.weigh = (v, w, j) => {
      if (weights && j < count) {
        const weight = weights.choose(w, j, rotations);
        chosen[j] = Number.isFinite(weight) ? weight : 0;
      } else chosen[j] = this.isUpdated ? space.realDot(this.g, v) : 0;
      return chosen[j];
    };
    const beta = arnoldi.start(r);
    const projected = new ProjectedProblem(beta);
    const H: number[][] = [];
    while (H.length < this.restart) {
      const column = arnoldi.step().column.map(re);
      if (!projected.append(column)) return { H, projected, failure: "breakdown" };
      rotations.append(column, chosen[H.length]);
      H.push(column);
      const isWanted = step(projected.residual, beta * rotations.response[0]);
      if (H.length === count || (H.length < count && !isWanted))
        this.setWeights(chosen, weights?.onSolution);
      if (!isWanted) break;
    }
    return { H, projected };
  }

  /** Makes `g` the shortest vector with these products with the basis, and with `e` if given. */
  setWeights(weights: readonly number[], onSolution?: number): void {
    const { space, g } = this;
    space.combine(weights, this.basis(weights.length), g);
    this.isUpdated = true;
    if (onSolution === undefined) return;
    const parts = this.columnOf(this.e, weights.length - 1);
    const outside = parts[weights.length];
    if (isNegligible(outside, 2 ** 10 * lengthOf(parts))) return;
    space.axpy((onSolution - inner(weights, parts)) / outside / outside, this.rest, g);
  }

  /** Ends a cycle by adding `factor · (V y + share · e)` to `e`, and leaves that step in `x`. */
  close({ x }: Run, y: readonly number[], share: number, factor = 1): void {
    const { space, e, rest } = this;
    space.combine(
      [share, ...y].map((entry) => factor * entry),
      [e, ...this.basis(y.length)],
      rest,
    );
    space.axpy(1, rest, e);
    space.copy(this.system.precondition(rest, x), x);
  }
}
