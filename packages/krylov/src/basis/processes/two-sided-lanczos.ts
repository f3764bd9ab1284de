import type { Scalar } from "@favard/kernels";
import { conj, div, mul, neg, sub } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import { isNegligible } from "../../driver/breakdown";
import type { Failure } from "../../driver/method";
import type { Precondition, System } from "../../driver/system";
import { normalize } from "../orthogonalization/gram-schmidt";
import { VectorList } from "../orthogonalization/vector-list";
import type { Process, ProcessStep } from "../process";
import { type Columns, lengthOf, solveSmall } from "../small-matrices";
import { chooseShadow } from "./shadow";

/** A step that would magnify the basis this much beside `‖A‖` is put off, as a near breakdown. */
const GROWTH = 1e4;

/** A product of unit vectors within this many rounding errors of zero has no correct digit. */
const LOST = 4;

/** How much of each recent vector to take off the new right and left ones. */
interface Coefficients {
  readonly right: Scalar[];
  readonly left: Scalar[];
  /** Whether the new vectors start a block. */
  readonly closes: boolean;
}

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
  /** What the newest right and left vectors were divided by. */
  private lengths = { right: 0, left: 0 };

  constructor(
    private readonly system: System,
    /** The most vectors in a block; 1 for no look-ahead. */
    private readonly maxBlock: number,
    /** Whether to end once `wᴴ v` has sunk to rounding error, which is all that further steps follow. */
    private readonly endsWhenLost = true,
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
    const z = precondition(this.v, spares[0]);
    multiply(z, v);
    const [right, ...overlaps] = space.gram([...W, v], [v, ...V.slice(old)]);
    this.normEstimate = Math.max(this.normEstimate, Math.sqrt(lengthOf(right.splice(-1))));
    const D = overlaps.map((column) => column.slice(old, -1));

    const alpha = solveSmall(D, right.slice(old));
    const mayWait = D.length < this.maxBlock;
    const closes =
      alpha !== undefined && !(mayWait && lengthOf(alpha) > GROWTH * this.normEstimate);
    if (closes && D.length === 1 && k > 0 && this.endsWhenLost && isNegligible(D[0][0], LOST))
      return "breakdown";
    const found =
      closes && V.length === 2 && old === 1
        ? this.singleCoefficients(V, W, D[0][0], right[1])
        : this.blockCoefficients(V, W, D, right, closes);
    if (!found) return "breakdown";
    if (found.closes) [this.previous, this.blockStart] = [D, k + 1];
    space.accumulate(found.left.map(neg), W, w);
    const left = normalize(space, w);
    space.accumulate(found.right.map(neg), V, v);
    this.lengths = { left, right: normalize(space, v) };
    this.k++;
    return {
      z,
      column: [...found.right, this.lengths.right],
      left: { z: this.W.at(k), image: spares[1], column: [...found.left, left] },
    };
  }

  /**
   * The usual step, with `delta = wᴴ v` and `product = wᴴ A v`. Both sides must follow one polynomial,
   * or rounding soon parts them, so only `α` is measured, and after the older vector is taken off.
   *
   * @see Paige, "Computational variants of the Lanczos method for the eigenproblem" (1972)
   */
  private singleCoefficients(V: Vec[], W: Vec[], delta: Scalar, product: Scalar): Coefficients {
    const ratio = div(delta, this.previous[0][0]);
    const beta = mul(this.lengths.left, ratio);
    const alpha = div(sub(product, mul(beta, this.system.space.dot(W[1], V[0]))), delta);
    const left = [mul(this.lengths.right, conj(ratio)), conj(alpha)];
    return { right: [beta, alpha], left, closes: true };
  }

  /** Any other step, with `right = Wᴴ A v`; none if the block can neither close nor grow. */
  private blockCoefficients(
    V: Vec[],
    W: Vec[],
    D: Columns,
    right: Scalar[],
    mayClose: boolean,
  ): Coefficients | undefined {
    const { space } = this.system;
    const { previous, k } = this;
    const [v, w, old] = [this.V.at(k + 1), this.W.at(k + 1), previous.length];
    const left = space.dots(V, w);
    let alpha = solveSmall(D, right.slice(old));
    let alphaLeft = solveSmall(adjointOf(D), left.slice(old));
    const closes = mayClose && alphaLeft !== undefined;
    if (!closes || !alpha || !alphaLeft) {
      if (D.length >= this.maxBlock) return undefined;
      // Inside a block any combination will do; this one keeps its vectors independent.
      alpha = space.dots(V.slice(old), v);
      alphaLeft = space.dots(W.slice(old), w);
    }
    const beta = old > 0 ? (solveSmall(previous, right.slice(0, old)) ?? []) : [];
    const betaLeft = old > 0 ? (solveSmall(adjointOf(previous), left.slice(0, old)) ?? []) : [];
    return { right: [...beta, ...alpha], left: [...betaLeft, ...alphaLeft], closes };
  }
}
