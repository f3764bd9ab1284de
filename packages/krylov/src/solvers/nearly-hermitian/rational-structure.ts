// Matrices whose adjoint is a rational function of themselves, but for a term of low rank.
import { leastSquares } from "@favard/eigen";
import { ArgumentRangeError, type Operator, type Scalar } from "@favard/kernels";
import { checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { abs, conj, neg, sub } from "@favard/kernels/internal-data";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";
import type { Process } from "../../basis/process";
import { ArnoldiProcess, unpreconditioned } from "../../basis/processes/arnoldi";
import { denseOf } from "../../basis/small-matrices";
import { type Recording, recordProcess } from "../../basis/step-by-step/krylov-basis";
import {
  probe,
  randomProbe,
  type StructureOptions,
  structureChecks,
} from "../../driver/claimed-structure";
import { asScalars, type Shifts } from "../../driver/scalars";
import { checkSquareOperator } from "../../driver/set-up";
import type { System } from "../../driver/system";
import {
  checkFactors,
  factorChecks,
  hasComplexFactor,
  type LowRankFactors,
  loadFactors,
  lowRankDeparture,
  lowRankForm,
} from "./factors";
import type { RationalStructure } from "./fast-process";

/**
 * The claim that `A = r(A)ᴴ + F Gᴴ`, where `r` is a polynomial plus a fraction for each pole. Their
 * coefficients are not needed.
 *
 * | But for `F Gᴴ`, `A` is normal with eigenvalues on | `band` | `poles` |
 * | --- | --- | --- |
 * | a line, as if Hermitian | 2 | none |
 * | a circle about 0, as if unitary | 0 | `[0]` |
 * | a circle about `δ` | 1 | `[δ]` |
 */
export interface FastArnoldiOptions extends Partial<LowRankFactors>, StructureOptions {
  /** The latest vectors that a step uses: the degree of the polynomial plus 1. Default 2. */
  readonly band?: number;
  /** The poles of `r`, all different. Default: none. */
  readonly poles?: Shifts;
}

/** How far `(A − F Gᴴ)ᴴ q(A) v` is from any `p(A) v`, where `r = p / q`, seen by a few vectors `u`. */
function structureDefect(system: System, structure: RationalStructure): number {
  const { space, multiply } = system;
  const terms = structure.band + structure.poles.length;
  const [x, u, Au] = space.vectors(3);
  const powers = new ArnoldiProcess(space, unpreconditioned(system), { capacity: terms + 1 });
  powers.start(randomProbe(space, x));
  for (let k = 1; k < terms; k++) powers.step();
  for (const pole of structure.poles) {
    multiply(x, u);
    space.axpby(1, u, neg(pole), x);
    normalize(space, x);
  }
  const rows: Scalar[][] = [];
  const sides: Scalar[] = [];
  let size = 0;
  for (let i = 1; i <= terms + 3; i++) {
    multiply(randomProbe(space, u, i), Au);
    rows.push(space.dots(powers.V.slice(0, terms), u).map(conj));
    sides.push(sub(space.dot(Au, x), conj(lowRankForm(space, structure, x, u))));
    size += (space.norm(Au) * space.norm(x)) / Math.sqrt(space.dimension);
  }
  if (![...sides, ...rows.flat()].every((entry) => abs(entry) < Infinity)) return NaN;
  const b = denseOf([sides], sides.length, space.field);
  const { residualNorm } = leastSquares(denseOf(rows, terms, space.field).transpose(), b);
  return lowRankDeparture(space, residualNorm, size);
}

/** Checks and probes the structure, and records the process that `prepare` builds on it. */
export function recordRational(
  A: Operator,
  v: unknown,
  options: FastArnoldiOptions,
  prepare: (system: System, structure: RationalStructure) => Process,
): Recording {
  checkSquareOperator(A);
  checkOptions(options, {
    ...factorChecks(),
    ...structureChecks(),
    band: (name, value) => checkInteger(name, value, 0, 64),
    poles: asScalars,
  });
  if (options.F || options.G) checkFactors(A, options);
  const poles = asScalars("poles", options.poles ?? []);
  if (poles.some((pole, i) => poles.slice(0, i).some((other) => abs(sub(pole, other)) === 0)))
    throw new ArgumentRangeError("poles", "different numbers", "one of them twice");
  // The basis may be rebuilt after the caller has changed the options.
  const given = { ...options, F: options.F?.slice(), G: options.G?.slice() };
  const isComplex = hasComplexFactor(given) || poles.some((pole) => typeof pole === "object");
  return recordProcess(
    A,
    v,
    (system) => {
      const structure = { ...loadFactors(system.space, given), band: given.band ?? 2, poles };
      probe("A", "A = r(A)ᴴ + F Gᴴ for the given band, poles, F and G", given, () =>
        structureDefect(system, structure),
      );
      return { process: prepare(system, structure) };
    },
    isComplex,
  );
}
