import { checkChoice } from "@favard/kernels/internal-checks";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import type { System } from "../../driver/system";
import {
  classical,
  modified,
  normalize,
  type Project,
  reorthogonalized,
  selective,
} from "../orthogonalization/gram-schmidt";
import { householder } from "../orthogonalization/householder";
import { VectorList } from "../orthogonalization/vector-list";
import type { Process, ProcessStep } from "../process";

/**
 * How a new vector is made orthogonal to the basis. `"classical"` Gram–Schmidt is the cheapest and
 * loses orthogonality soonest; `"selective"` repeats it only where that begins to happen; it and
 * `"modified"` are enough for solving; `"reorthogonalized"` and
 * `"householder"` cost about twice as much, and are orthogonal to rounding error.
 */
export type Orthogonalization =
  "classical" | "selective" | "modified" | "reorthogonalized" | "householder";

const PROJECTIONS: Record<Orthogonalization, (space: VectorSpace, capacity: number) => Project> = {
  classical,
  selective,
  modified,
  reorthogonalized,
  householder,
};

/** Throws unless `value` is an `Orthogonalization`. */
export function checkOrthogonalization(name: string, value: unknown): void {
  checkChoice(name, value, Object.keys(PROJECTIONS));
}

/** Writes the next vector of the Krylov space into `w`, from basis vector `j`; returns its `z`. */
export type Expand = (v: Vec, w: Vec, j: number) => Vec;

/** `w ← A M⁻¹ v`, with `M⁻¹ v` kept in `spare(j)`. */
export function rightPreconditioned(
  { multiply, precondition, isPreconditioned }: System,
  spare: (j: number) => Vec,
): Expand {
  return (v, w, j) => {
    const z = isPreconditioned ? precondition(v, spare(j)) : v;
    multiply(z, w);
    return z;
  };
}

/** `w ← A v` */
export function unpreconditioned({ multiply }: System): Expand {
  return (v, w) => {
    multiply(v, w);
    return v;
  };
}

/** The sizes and the orthogonalisation of an Arnoldi process. */
export interface ArnoldiSettings {
  /** The vectors to keep. */
  readonly capacity: number;
  /** The vectors against which each new one is orthogonalised. Default: all. */
  readonly window?: number;
  readonly orthogonalization?: Orthogonalization;
}

/** Arnoldi's process, complete or incomplete. */
export class ArnoldiProcess implements Process {
  readonly V: VectorList;
  readonly band: number;
  private readonly project: Project;
  private steps = 0;

  constructor(
    private readonly space: VectorSpace,
    private readonly expand: Expand,
    { capacity, window = Infinity, orthogonalization = "modified" }: ArnoldiSettings,
  ) {
    this.V = new VectorList(space, capacity);
    this.band = window;
    this.project = PROJECTIONS[orthogonalization](space, capacity);
  }

  get v(): Vec {
    return this.V.at(this.steps);
  }

  start(r: Vec): number {
    this.steps = 0;
    this.space.copy(r, this.v);
    return normalize(this.space, this.v);
  }

  step(): ProcessStep {
    const j = this.steps++;
    const w = this.v;
    const z = this.expand(this.V.at(j), w, j);
    return {
      z,
      column: [
        ...this.project(this.V.slice(j + 1 - this.band, j + 1), w),
        normalize(this.space, w),
      ],
    };
  }
}
