import type { Field, Operator, Scalar, VectorInput } from "@favard/kernels";
import { add } from "@favard/kernels/internal-data";
import type { Process } from "../../basis/process";
import { combineColumns, scaled, sumOfProducts } from "../../basis/small-matrices";
import { type KrylovBasis, publishKrylov } from "../../basis/step-by-step/krylov-basis";
import { ritzPairs } from "../../basis/step-by-step/ritz";
import type { System } from "../../driver/system";
import { FastProcess, type RationalStructure } from "./fast-process";
import { type FastArnoldiOptions, recordRational } from "./rational-structure";

/** The fast process, with the whole of each column of `H` rebuilt from its generators. */
function withFullColumns(system: System, structure: RationalStructure): Process {
  const fast = new FastProcess(system, structure);
  const rows: (readonly Scalar[])[] = [];
  let residuals: Scalar[][] = structure.poles.map(() => []);
  return {
    band: Infinity,
    get v() {
      return fast.V.at(fast.steps);
    },
    start: (r) => fast.start(r),
    step() {
      const z = fast.V.at(fast.steps);
      const { g, a, band, h, left } = fast.step();
      if (left) {
        rows.push(left.f);
        residuals = left.turns.map(({ sine, weight }, i) => [
          ...scaled(sine, residuals[i]),
          weight,
        ]);
      }
      const rational = combineColumns(residuals, a);
      const head = rows.map((f, j) => add(sumOfProducts(f, g), rational[j] ?? 0));
      return { z, column: [...head, ...band, h] };
    },
  };
}

/**
 * The basis of `arnoldi` at a fixed cost a step, for `A = r(A)ᴴ + F Gᴴ`, before any step. By default
 * `A` is nearly Hermitian. It is complex if a pole or a factor is.
 *
 * Orthogonality fades as GMRES for `A − pole I` converges; `orthogonalityLoss` measures it.
 *
 * @throws ArgumentRangeError if `A` lacks the structure.
 * @example
 * fastArnoldi(A, v, skewHermitianFactors(A)).extend(100).ritzPairs();
 * fastArnoldi(twoPlusUnitary, v, { band: 1, poles: [2] });
 * @see Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices" (2018);
 * Beckermann and Reichel, "The Arnoldi process and GMRES for nearly symmetric matrices" (2008)
 */
export function fastArnoldi(
  A: Operator,
  v: VectorInput,
  options: FastArnoldiOptions = {},
): KrylovBasis<Field> {
  return publishKrylov(recordRational(A, v, options, withFullColumns), ritzPairs);
}
