import type { Field, Operator, Scalar, VectorInput } from "@favard/kernels";
import { add, conj, div, mul, neg, sub } from "@favard/kernels/internal-data";
import { normalize } from "../basis/orthogonalization/gram-schmidt";
import { VectorList } from "../basis/orthogonalization/vector-list";
import type { Process } from "../basis/process";
import { combineColumns, solveSmall, sumOfProducts } from "../basis/small-matrices";
import { type KrylovBasis, publishKrylov } from "../basis/step-by-step/krylov-basis";
import { ritzPairs } from "../basis/step-by-step/ritz";
import type { System } from "../driver/system";
import type { RationalStructure } from "../solvers/nearly-hermitian/fast-process";
import {
  type FastArnoldiOptions,
  recordRational,
} from "../solvers/nearly-hermitian/rational-structure";

/** Above the band, `H[j][k]` is `[ρⱼ; τⱼ]ᴴ [ηₖ; μₖ]`, and `W` sums `vⱼ [ρⱼ; τⱼ]ᴴ` over those rows. */
function multipleRecurrence(
  { space, multiply }: System,
  { band, poles, F, G }: RationalStructure,
): Process {
  const V = new VectorList(space, Infinity);
  const W = space.vectors(poles.length + F.length);
  /** For each vector, its polynomial at the poles, and `vᴴ F`. */
  const values: Scalar[][] = [poles.map(() => 1)];
  const rows: Scalar[][] = [];
  const generators: Scalar[][] = [];
  let k = 0;

  /** Adds the generators of the next row. `ρ` is the remainder of its polynomial by the poles'. */
  function admit(): boolean {
    const j = generators.length;
    const rho = poles.length > 0 ? solveSmall(values.slice(0, poles.length), values[j]) : [];
    if (!rho) return false;
    const explained = combineColumns(rows, rho.map(conj));
    generators.push([...rho.map(conj), ...rows[j].map((f, i) => sub(f, explained[i] ?? 0))]);
    for (const [i, sum] of W.entries()) space.axpy(generators[j][i], V.at(j), sum);
    return true;
  }

  return {
    band: Infinity,
    get v() {
      return V.at(k);
    },
    start(r) {
      for (const sum of W) space.zero(sum);
      space.copy(r, V.at(0));
      return normalize(space, V.at(0));
    },
    step() {
      const [z, w] = [V.at(k), V.at(k + 1)];
      multiply(z, w);
      rows.push(space.dots(F, z).map(conj));
      while (k + 1 - band >= poles.length && generators.length < k + 1 - band)
        if (!admit()) return "breakdown";
      const column: Scalar[] = [];
      if (generators.length > 0) {
        const weights = [...space.dots(V.slice(0, poles.length), w), ...space.dots(G, z)];
        space.accumulate(weights.map(neg), W, w);
        for (const generator of generators) column.push(sumOfProducts(generator, weights));
      }
      for (const v of V.slice(column.length, k + 1)) {
        column.push(space.dot(v, w));
        space.axpy(neg(column[column.length - 1]), v, w);
      }
      const h = normalize(space, w);
      const known = combineColumns(values, column.map(neg));
      values.push(poles.map((pole, i) => div(add(mul(pole, values[k][i]), known[i]), h)));
      k++;
      return { z, column: [...column, h] };
    },
  };
}

/**
 * The basis of `fastArnoldi` by the older multiple recurrence, before any step. Its generators grow
 * as GMRES at a pole converges, so it loses orthogonality much sooner.
 *
 * @see Barth and Manteuffel, "Multiple recursion conjugate gradient algorithms, part I" (2000), in
 * the form of Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices", §4
 */
export function barthManteuffel(
  A: Operator,
  v: VectorInput,
  options: FastArnoldiOptions = {},
): KrylovBasis<Field> {
  return publishKrylov(recordRational(A, v, options, multipleRecurrence), ritzPairs);
}
