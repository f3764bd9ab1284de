import { ArgumentRangeError, type Operator, SparseMatrix } from "@favard/kernels";
import {
  checkArray,
  checkFunction,
  checkLength,
  checkNumber,
} from "@favard/kernels/internal-checks";
import { asCsr, sparseOf } from "@favard/kernels/internal-data";
import {
  checkCompanion,
  type StructureOptions,
  structureChecks,
  unpreconditionedChecks,
} from "../../driver/claimed-structure";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { checkSplitting, probeSum } from "./splitting";

/** The options of `adiIteration`. */
export interface AdiOptions extends Omit<SolverOptions, "preconditioner">, StructureOptions {
  /** The two directions, `A = L + R`, as `adiSplitting` gives them. */
  readonly splitting: { readonly L: SparseMatrix; readonly R: SparseMatrix };
  /**
   * What steps 1, 2, … add to the diagonals of `L` and `R`, in turn and then again: one number for
   * both, or a pair. For definite parts, spread them geometrically over the spectra.
   */
  readonly shifts: ArrayLike<number | readonly [number, number]>;
  /** Factors a shifted part, as `sparseLu` does. */
  readonly invert: (matrix: SparseMatrix) => Operator;
}

function pairsOf(shifts: unknown): number[][] {
  checkArray("shifts", shifts);
  if (shifts.length === 0) throw new ArgumentRangeError("shifts", "at least one shift", "none");
  return Array.from(shifts, (shift, i) => {
    const pair: unknown[] = Array.isArray(shift) ? shift : [shift, shift];
    checkLength(`shifts[${i}]`, pair.length, 2, "the parts of the splitting");
    for (const entry of pair) checkNumber(`shifts[${i}]`, entry);
    return pair as number[];
  });
}

function partsOf(splitting: unknown): SparseMatrix[] {
  checkSplitting(splitting);
  return ["L", "R"].map((part) =>
    sparseOf(asCsr(`splitting.${part}`, Reflect.get(splitting, part))),
  );
}

/**
 * Solves `A x = b` by alternating directions: a step corrects `x` by a solve with `L + φ I`, and then
 * by one with `R + ψ I`. If the parts are definite and commute, as for a separable problem on a
 * rectangle, a few shifts make the steps grow only as the logarithm of the condition number.
 *
 * @example
 * adiIteration(A, b, { splitting: adiSplitting(A), shifts: [2, 0.2, 0.02], invert: sparseLu });
 * @see Peaceman and Rachford, "The numerical solution of parabolic and elliptic differential
 * equations" (1955)
 */
export const adiIteration: Solver<AdiOptions> = /* @__PURE__ */ defineSolver<AdiOptions>({
  // A spread here would keep this solver in every bundle.
  options: /* @__PURE__ */ Object.assign(
    /* @__PURE__ */ structureChecks(),
    /* @__PURE__ */ unpreconditionedChecks("the splitting takes its place"),
    { splitting: () => {}, shifts: () => {}, invert: () => {} },
  ),
  check(A, { splitting, shifts, invert }) {
    for (const [k, part] of partsOf(splitting).entries())
      checkCompanion(`splitting.${"LR"[k]}`, part, A);
    pairsOf(shifts);
    checkFunction("invert", invert);
  },
  complex: ({ splitting }) =>
    partsOf(splitting).some(({ field }) => field === "complex") ? "workspace" : undefined,
  prepare(system, options) {
    const { space, multiply, operator } = system;
    const parts = partsOf(options.splitting);
    const identity = SparseMatrix.identity(operator.rows);
    const sweeps = pairsOf(options.shifts).map((pair) =>
      parts.map((part, k) => {
        const inverse = options.invert(part.add(identity.scale(pair[k])));
        checkCompanion("the result of invert", inverse, operator);
        return system.layOut("the result of invert", inverse);
      }),
    );
    const products = parts.map((part) => system.layOut("splitting", part));
    const [z, Az, spare] = space.vectors(3);
    return ({ x, r, cycle, step }) => {
      if (cycle === 0) probeSum(system, products, [z, Az, spare], options);
      let k = 0;
      do {
        for (const solve of sweeps[k++ % sweeps.length]) {
          solve(r, z);
          multiply(z, Az);
          space.axpy(1, z, x);
          space.axpy(-1, Az, r);
        }
      } while (step(space.norm(r)));
    };
  },
});
