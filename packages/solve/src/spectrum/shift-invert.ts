// The eigenvalues nearest a shift are the largest of `(A − shift M)⁻¹ M`. For a Hermitian problem, the
// signs of the pivots then count the eigenvalues in an interval (Grimes, Lewis and Simon, 1994).

import type { Factorization } from "@favard/direct";
import {
  type FactorPlan,
  partsOf,
  planFactorization,
  planLdl,
  withInput,
} from "@favard/direct/internal";
import type { Scalar } from "@favard/kernels";
import { abs, re, sub } from "@favard/kernels/internal-data";
import { eigs, hermitianEigs } from "@favard/krylov";
import { plainPlan } from "../result";
import { type Eigenpairs, type Pencil, scaleOf, shifted } from "./pencil";
import { listOf, mostWanted } from "./selection";

type Entries = NonNullable<Pencil["entries"]>;
type Found = Omit<Eigenpairs, "plan">;

/** The shift is moved down by this share of the large eigenvalues, in case it is an eigenvalue itself. */
const FIRST_OFFSET = 1e-8;
/** If it was still too near one, it is moved by this share of the spread of the values found. */
const SECOND_OFFSET = 0.0137;
/** Eigenvalues within this share of the radius of the last wanted one are its copies, and so are those within rounding. */
const TIE = 1e-7;
const ROUNDING = 1e-13;

/** Finds eigenpairs by factorisations on one symbolic phase. */
export class ShiftInvert {
  readonly plan: FactorPlan;
  private readonly scale: number;

  constructor(
    private readonly pencil: Pencil,
    private readonly entries: Entries,
    private readonly target: Scalar,
    private readonly maxMemory: number,
  ) {
    this.scale = scaleOf(entries);
    const first = shifted(entries, this.firstShift);
    this.plan = withInput(first, (input) =>
      planFactorization(input, { zeroPivots: "replace", maxMemory }),
    );
  }

  private get firstShift(): Scalar {
    return sub(this.target, FIRST_OFFSET * this.scale);
  }

  /** The wanted pairs. If they are to be `lowest`, and the target is not below them all, there is no result. */
  run(isLowest: boolean): Eigenpairs | undefined {
    try {
      const first = this.runAt(this.firstShift, isLowest);
      if (
        !first ||
        first.converged ||
        first.status === "time-limit" ||
        first.status === "stopped" ||
        this.pencil.options.maxIterations !== undefined
      )
        return first;
      const spread = Math.max(
        ...listOf(first).map((value) => abs(sub(value, this.target))),
        100 * FIRST_OFFSET * this.scale,
      );
      return this.runAt(sub(this.target, SECOND_OFFSET * spread), isLowest);
    } finally {
      this.plan.analysis.discard();
    }
  }

  private runAt(shift: Scalar, isLowest: boolean): Eigenpairs | undefined {
    const { pencil } = this;
    const F = withInput(shifted(this.entries, shift), (input) => this.plan.factor(input));
    try {
      if (isLowest && F.inertia?.negative !== 0) return undefined;
      const method = pencil.isHermitian ? "hermitianEigs" : "eigs";
      const mass = pencil.options.mass ? ["mass, ", "mass"] : ["", "I"];
      const call = `${method}(A, { ${mass[0]}count: ${pencil.count}, shift, shiftedInverse: ${F.name}(A − shift · ${mass[1]}) })`;
      const plan = plainPlan("direct", method, F.name, call);
      if (pencil.isHermitian) return { ...this.hunt(F, re(shift)), plan };
      return {
        ...this.merged([eigs(pencil.A, { ...pencil.limits, shift, shiftedInverse: F })]),
        plan,
      };
    } finally {
      partsOf(F)?.discard(false);
    }
  }

  /** The eigenvalues below `point`, but for a number that does not depend on it. */
  private countBelow(point: number): number {
    const options = { zeroPivots: "replace", maxMemory: this.maxMemory } as const;
    const F = withInput(shifted(this.entries, point), (input) =>
      planLdl(input, options, this.plan.analysis).factor(input),
    );
    const negative = Number(F.inertia?.negative);
    partsOf(F)?.discard(false);
    return negative;
  }

  /** Searches until the count of the eigenvalues nearer than the last wanted one shows that none is missing. */
  private hunt(F: Factorization, shift: number): Found {
    const { pencil } = this;
    const centre = re(this.target);
    const search = { ...pencil.limits, shift, shiftedInverse: F, searchForCopies: false };
    const runs: Found[] = [hermitianEigs(pencil.A, search)];
    for (let seed = 1; ; seed++) {
      const found = this.merged(runs);
      if (!found.converged) return found;
      const distances = listOf(found).map((value) => Math.abs(re(value) - centre));
      const radius = (1 - TIE) * Math.max(...distances) - ROUNDING * this.scale;
      const below = (): number =>
        F.inertia?.negative === 0 && centre - radius <= shift
          ? 0
          : this.countBelow(centre - radius);
      const inside = distances.filter((distance) => distance < radius).length;
      const missing = radius > 0 ? this.countBelow(centre + radius) - below() - inside : 0;
      if (missing <= 0) return { ...found, complete: missing === 0 };
      const known = mostWanted(pencil, runs, Infinity).vectors;
      const count = Math.min(missing, pencil.count, pencil.order - known.cols);
      if (seed > pencil.count || count === 0)
        return { ...found, converged: false, status: "stagnated", complete: false };
      runs.push(hermitianEigs(pencil.A, { ...search, count, seed, orthogonalTo: known }));
    }
  }

  private merged(runs: readonly Found[]): Found {
    const { values, vectors, places } = mostWanted(this.pencil, runs);
    const residuals = runs.flatMap(({ residualNorms }) => [...residualNorms]);
    const { converged, status } = runs.find((run) => !run.converged) ?? runs[0];
    const total = (count: "iterations" | "matvecs"): number =>
      runs.reduce((sum, run) => sum + run[count], 0);
    return {
      values,
      vectors,
      residualNorms: Float64Array.from(places, (k) => residuals[k]),
      converged,
      status,
      iterations: total("iterations"),
      matvecs: total("matvecs"),
    };
  }
}
