import type { Scalar } from "@favard/kernels";
import { conj, neg } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import type { Failure } from "../../driver/method";
import type { Precondition, System } from "../../driver/system";
import { normalize } from "../orthogonalization/gram-schmidt";
import { VectorList } from "../orthogonalization/vector-list";
import type { Process, ProcessStep } from "../process";
import { type Columns, lengthOf, solveSmall } from "../small-matrices";
import { chooseShadow } from "./shadow";

/** A step that would magnify the basis this much beside `‖A‖` is put off, as a near breakdown. */
const GROWTH = 1e4;

function adjointOf(D: Columns): Scalar[][] {
  return D.map((_, i) => D.map((column) => conj(column[i])));
}

/**
 * The two-sided Lanczos process for `A M⁻¹`: unit vectors `V` and `W` with `Wᴴ V` block diagonal.
 * A block is one vector, unless the process looks ahead, past a pair that is nearly orthogonal.
 *
 * @see Freund, Gutknecht and Nachtigal, "An implementation of the look-ahead Lanczos algorithm for
 * non-Hermitian matrices" (1993)
 */
export class TwoSidedProcess implements Process {
  readonly band: number;
  private readonly V: VectorList;
  private readonly W: VectorList;
  private readonly spares: Vec[];
  private readonly multiplyAdjoint: Apply;
  readonly preconditionAdjoint: Precondition;
  /** The newest vector, and the first of its block. */
  private k = 0;
  private blockStart = 0;
  /** `Wᴴ V` on the block before. */
  private previous: Columns = [];
  private normEstimate = 0;

  constructor(
    private readonly system: System,
    /** The most vectors in a block; 1 for no look-ahead. */
    private readonly maxBlock: number,
  ) {
    const { space } = system;
    this.band = 2 * maxBlock;
    this.V = new VectorList(space, this.band + 1);
    this.W = new VectorList(space, this.band + 1);
    this.spares = space.vectors(2);
    ({ multiplyAdjoint: this.multiplyAdjoint, preconditionAdjoint: this.preconditionAdjoint } =
      system.layOutAdjoints());
  }

  get v(): Vec {
    return this.V.at(this.k);
  }

  /** The newest left vector. */
  get w(): Vec {
    return this.W.at(this.k);
  }

  /** Starts the left vectors from `shadow`, by default `r` at first and random after a restart. */
  start(r: Vec, cycle: number, shadow = r): number {
    const { space } = this.system;
    this.k = this.blockStart = this.normEstimate = 0;
    this.previous = [];
    chooseShadow(space, { r: shadow, cycle }, this.w);
    normalize(space, this.w);
    space.copy(r, this.v);
    return normalize(space, this.v);
  }

  /** Its `left` is the same step of `M⁻ᴴ Aᴴ W = W H`, with the `image` of that `z` under `Aᴴ`. */
  step(): (ProcessStep & { left: ProcessStep & { image: Vec } }) | Failure {
    const { space, multiply, precondition } = this.system;
    const { k, blockStart, previous, spares } = this;
    const [v, w] = [this.V.at(k + 1), this.W.at(k + 1)];
    const old = previous.length;
    const [V, W] = [this.V.slice(blockStart - old, k + 1), this.W.slice(blockStart - old, k + 1)];

    this.multiplyAdjoint(this.w, spares[1]);
    space.copy(this.preconditionAdjoint(spares[1], w), w);
    const left = space.dots(V, w);
    const z = precondition(this.v, spares[0]);
    multiply(z, v);
    const [right, ...overlaps] = space.gram([...W, v], [v, ...V.slice(old)]);
    this.normEstimate = Math.max(this.normEstimate, Math.sqrt(lengthOf(right.splice(-1))));
    const D = overlaps.map((column) => column.slice(old, -1));

    let alpha = solveSmall(D, right.slice(old));
    let alphaLeft = solveSmall(adjointOf(D), left.slice(old));
    const mayWait = D.length < this.maxBlock;
    if (alpha && alphaLeft && !(mayWait && lengthOf(alpha) > GROWTH * this.normEstimate)) {
      this.previous = D;
      this.blockStart = k + 1;
    } else if (mayWait) {
      // Inside a block any combination will do; this one keeps its vectors independent.
      alpha = space.dots(V.slice(old), v);
      alphaLeft = space.dots(W.slice(old), w);
    } else return "breakdown";
    const beta = old > 0 ? (solveSmall(previous, right.slice(0, old)) ?? []) : [];
    const betaLeft = old > 0 ? (solveSmall(adjointOf(previous), left.slice(0, old)) ?? []) : [];
    space.accumulate([...betaLeft, ...alphaLeft].map(neg), W, w);
    const column = [...betaLeft, ...alphaLeft, normalize(space, w)];
    space.accumulate([...beta, ...alpha].map(neg), V, v);
    this.k++;
    return {
      z,
      column: [...beta, ...alpha, normalize(space, v)],
      left: { z: this.W.at(k), image: spares[1], column },
    };
  }
}
