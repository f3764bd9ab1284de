import { eigenvalues } from "@favard/eigen";
import type { Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { tallQr } from "../../basis/orthogonalization/tall-qr";
import { ArnoldiProcess, rightPreconditioned } from "../../basis/processes/arnoldi";
import { lejaOrder } from "../../basis/processes/leja";
import { NewtonProcess } from "../../basis/processes/newton";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { combineColumns, denseOf, lengthOf } from "../../basis/small-matrices";
import type { Cycle, Failure, Run } from "../../driver/method";
import { checkDepth } from "../../driver/options";
import { asScalars, checkConjugates, type Shifts } from "../../driver/scalars";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { cycleLength, formSolution, growBasis, type RestartOptions } from "./restarted";

/** The options of `newtonGmres`. */
export interface NewtonGmresOptions extends RestartOptions {
  /** Points spread over the spectrum of `A M⁻¹`. If there are none, a first Arnoldi cycle gives its Ritz values. */
  readonly shifts?: Shifts;
}

/** What `newtonGmres` adds to its result. */
export interface NewtonGmresReport {
  /** The last shifts, in Leja order. They can be given to another solve. */
  shifts: Scalar[];
  /** An estimate of the largest condition number of any Newton basis; 1 if there was none. */
  basisCondition: number;
}

/** Beyond this condition number the shifts no longer fit the residual, and are refreshed. */
const ILL_CONDITIONED = 2 ** 26;

/** GMRES on the Newton basis. Unless it `refreshes`, it keeps the `given` shifts whatever happens. */
export function newtonCycle(
  system: System,
  restart: number | undefined,
  given: readonly Scalar[],
  refreshes: boolean,
): Cycle {
  const { space } = system;
  checkConjugates("shifts", given, space.field);
  const m = cycleLength(system, restart);
  const isReal = space.field === "real";
  const spare = space.vector();
  const expand = rightPreconditioned(system, () => spare);
  const arnoldi = new ArnoldiProcess(space, expand, { capacity: m + 1 });
  const finish = (y: Scalar[], x: Vec): void =>
    formSolution(system, y, arnoldi.V.slice(0, y.length), spare, x);
  let shifts: Scalar[] = [];
  let [isStale, basisCondition] = [true, 1];

  function onArnoldiBasis({ x, r, step }: Run): Failure | undefined {
    const projected = new ProjectedProblem(arnoldi.start(r));
    const { H, failure } = growBasis(arnoldi, projected, m, step);
    finish(projected.solve(), x);
    if (H.length === m && Number.isFinite(lengthOf(H[m - 1]))) {
      shifts = lejaOrder(
        [...shifts, ...eigenvalues(denseOf(H, m, space.field)).toArray()],
        isReal,
        m,
      );
      isStale = false;
    }
    return failure;
  }

  function onNewtonBasis({ x, r, step }: Run): Failure | undefined {
    const newton = new NewtonProcess(space, expand, arnoldi.V, shifts);
    const beta = newton.start(r);
    const T = Array.from({ length: m }, () => newton.step().column);
    const { R, holdsQ, condition } = tallQr(space, arnoldi.V.slice(0, m + 1));
    basisCondition = Math.max(basisCondition, condition);
    isStale = refreshes && !(condition <= ILL_CONDITIONED);
    // A B = B T = Q (R T), and R T is Hessenberg. Only now are the residuals of the steps known.
    const projected = new ProjectedProblem(beta * abs(R[0][0]));
    for (const [j, column] of T.entries()) {
      if (!projected.append(combineColumns(R.slice(j + 2 - column.length), column))) break;
      if (!step(projected.residual) || (isStale && abs(R[j + 1][j + 1]) < 1 / ILL_CONDITIONED))
        break;
    }
    const y = projected.solve();
    finish(holdsQ ? combineColumns(R, y) : y, x);
    return y.length === 0 ? "breakdown" : undefined;
  }

  function cycle(run: Run): Failure | undefined {
    if (run.cycle === 0) {
      shifts = lejaOrder(given, isReal);
      [isStale, basisCondition] = [given.length === 0, 1];
    }
    return isStale ? onArnoldiBasis(run) : onNewtonBasis(run);
  }
  return Object.assign(cycle, { report: (): NewtonGmresReport => ({ shifts, basisCondition }) });
}

/**
 * Solves `A x = b` with the iterates of restarted `gmres`, on a Newton basis. A cycle makes all its
 * products first and then one tall QR factorisation, so it reads the basis far less often. Limits
 * and callbacks see a cycle's steps only at its end.
 *
 * @see Bai, Hu and Reichel, "A Newton basis GMRES implementation" (1994)
 */
export const newtonGmres: Solver<NewtonGmresOptions, NewtonGmresReport> =
  /* @__PURE__ */ defineSolver<NewtonGmresOptions, NewtonGmresReport>({
    options: { restart: checkDepth, shifts: asScalars },
    prepare: (system, { restart, shifts }) =>
      newtonCycle(system, restart, asScalars("shifts", shifts ?? []), true),
  });
