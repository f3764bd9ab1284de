// The states of one evolution at several times.
import type { Scalar } from "@favard/kernels";
import { abs, mul, phase, sub } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { lengthOf, scaled } from "../basis/small-matrices";
import type { Outcome, Projection } from "./action";
import { phiColumns } from "./phi-columns";

/**
 * Is shown the basis for the part of an evolution `from` one share of its time `to` another, and the
 * relative error before that part. It says whether the basis is accurate enough.
 */
export type Visit = (from: number, to: number, relativeError: number) => boolean;

/** Times whose directions in the complex plane differ by no more than this lie on one ray. */
const ALIGNED = 4 * Number.EPSILON;

/** Collects `exp(t A) v` for each of `times`, from the bases that carry `v` to the last of them. */
export class Timetable {
  /** The doubles of each state that was reached, by the place of its time. */
  readonly states = new Map<number, Float64Array>();
  private readonly spare: Vec;
  private errorEstimate = 0;

  constructor(
    private readonly projection: Projection,
    private readonly times: readonly Scalar[],
    private readonly tolerance: (size: number) => number,
  ) {
    this.spare = projection.system.space.vector();
  }

  /** Notes that state `k` has these weights in the present basis. */
  record(k: number, weights: readonly Scalar[]): void {
    const { space } = this.projection.system;
    space.combine(weights, this.projection.vectors(), this.spare);
    this.states.set(k, space.view(this.spare).slice());
  }

  /** Lets `evolve` carry a copy of `v` to the farthest time in each direction. */
  follow(v: Vec, evolve: (u: Vec, t: Scalar, visit: Visit) => Outcome): Outcome {
    const { times, states } = this;
    const { space } = this.projection.system;
    const u = space.vector();
    for (const [k, t] of times.entries()) if (abs(t) === 0) states.set(k, space.view(v).slice());
    const order = [...times.keys()].sort((p, q) => abs(times[q]) - abs(times[p]));
    for (const last of order) {
      if (states.has(last)) continue;
      const t = times[last];
      const ray = order.filter(
        (k) => !states.has(k) && abs(sub(phase(times[k]), phase(t))) <= ALIGNED,
      );
      space.copy(v, u);
      const { status } = evolve(u, t, (...part) => this.visit(t, ray, ...part));
      if (status !== "converged") return { status, errorEstimate: Infinity };
    }
    return { status: "converged", errorEstimate: this.errorEstimate };
  }

  private visit(
    t: Scalar,
    ray: readonly number[],
    from: number,
    to: number,
    before: number,
  ): boolean {
    const { H, beta, remainder, size } = this.projection;
    const states: { k: number; weights: Scalar[]; error: number }[] = [];
    for (const k of ray) {
      const share = abs(this.times[k]) / abs(t);
      if (share > to || (share <= from && from > 0)) continue;
      const step = mul(share - from, t);
      const columns = phiColumns(H, step, 0);
      if (!columns) return false;
      const weights = scaled(beta, columns[0]);
      const error = beta * abs(step) * remainder * abs(columns[1][size - 1]);
      // What has decayed by the end of a part may still be wrong in its middle.
      if (!(error <= this.tolerance(lengthOf(weights)))) return false;
      states.push({ k, weights, error: error + before * lengthOf(weights) });
    }
    for (const { k, weights, error } of states) {
      this.record(k, weights);
      this.errorEstimate = Math.max(this.errorEstimate, error);
    }
    return true;
  }
}
