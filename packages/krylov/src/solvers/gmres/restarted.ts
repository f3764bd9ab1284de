// The cycle that GMRES, FOM and their relatives share: grow a basis, then form x from all of it.
import type { Scalar } from "@favard/kernels";
import { checkChoice, type OptionChecks } from "@favard/kernels/internal-checks";
import type { Vec } from "@favard/kernels/internal-spaces";
import {
  ArnoldiProcess,
  checkOrthogonalization,
  type Expand,
  type Orthogonalization,
  rightPreconditioned,
} from "../../basis/processes/arnoldi";
import { type Condition, ProjectedProblem } from "../../basis/projection/projected-problem";
import type { Cycle, Failure, Run } from "../../driver/method";
import { checkDepth, type SolverOptions } from "../../driver/options";
import type { System } from "../../driver/system";

/** The options of a method that restarts. */
export interface RestartOptions extends SolverOptions {
  /** Steps between restarts, each of which stores a vector; `Infinity` for none. Default 30. */
  readonly restart?: number;
}

/** The options of a method on a complete Arnoldi basis. */
export interface OrthogonalBasisOptions extends RestartOptions {
  /** Default `"selective"`. */
  readonly orthogonalization?: Orthogonalization;
}

/** The options of `gmres` and `fom`. */
export interface GmresOptions extends OrthogonalBasisOptions {
  /**
   * Where the preconditioner acts. On the `"right"`, the default, the method sees the true residual.
   * On the `"left"` it sees `M⁻¹ r`, and estimates the true norm from that.
   */
  readonly side?: "left" | "right";
}

/** Checks for `GmresOptions`. */
export function gmresChecks(): OptionChecks<Omit<GmresOptions, keyof SolverOptions>> {
  return {
    restart: checkDepth,
    orthogonalization: checkOrthogonalization,
    side: (name, value) => checkChoice(name, value, ["left", "right"]),
  };
}

/** The steps in a cycle: no basis is longer than the dimension. */
export function cycleLength({ space }: System, restart = 30): number {
  return Math.min(restart, space.dimension);
}

/**
 * Takes up to `m` steps of `arnoldi` into `projected`, for as long as `step` wants more.
 *
 * @returns The columns of `H` that were used, and whether one could not be.
 */
export function growBasis(
  arnoldi: Pick<ArnoldiProcess, "step">,
  projected: ProjectedProblem,
  m: number,
  step: Run["step"],
): { H: Scalar[][]; failure?: Failure } {
  const H: Scalar[][] = [];
  while (H.length < m) {
    const { column } = arnoldi.step();
    if (!projected.append(column)) return { H, failure: "breakdown" };
    H.push(column);
    if (!step(projected.residual)) break;
  }
  return { H };
}

/** `x ← M⁻¹ Σ y[j] V[j]`, overwriting `spare`. */
export function formSolution(
  { space, precondition }: System,
  y: readonly Scalar[],
  V: readonly Vec[],
  spare: Vec,
  x: Vec,
): void {
  space.combine(y, V, spare);
  space.copy(precondition(spare, x), x);
}

/** A cycle on the Arnoldi basis, with the iterate that `condition` picks. */
export function arnoldiCycle(
  system: System,
  condition: Condition,
  options: GmresOptions & { readonly window?: number },
): Cycle {
  const { space, multiply, precondition, isPreconditioned } = system;
  const m = cycleLength(system, options.restart);
  const spare = space.vector();
  const isLeft = options.side === "left" && isPreconditioned;
  const leftPreconditioned: Expand = (v, w) => {
    multiply(v, spare);
    precondition(spare, w);
    return v;
  };
  const expand = isLeft ? leftPreconditioned : rightPreconditioned(system, () => spare);
  const arnoldi = new ArnoldiProcess(space, expand, {
    ...options,
    orthogonalization: options.orthogonalization ?? "selective",
    capacity: m + 1,
  });
  return ({ x, r, norm, step }) => {
    const beta = arnoldi.start(isLeft ? precondition(r, spare) : r);
    const projected = new ProjectedProblem(beta, condition);
    const { failure } = growBasis(arnoldi, projected, m, (estimate) =>
      step(estimate * (norm / beta)),
    );
    const V = arnoldi.V.slice(0, projected.size);
    if (isLeft) space.combine(projected.solve(), V, x);
    else formSolution(system, projected.solve(), V, spare, x);
    return failure;
  };
}
