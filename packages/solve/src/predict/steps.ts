// How many steps an iteration with no coarse levels will take, from a sample of the rows.
import { arithmeticOf, median, sample, type Traits } from "@favard/kernels/internal-data";

const SAMPLE = 101;
/** CG gains eight digits in at most this many steps for the root of the condition number. */
const STEPS_PER_ROOT = 9;
/** It usually needs no more than this share of those. */
const USUAL = 2 / 3;
/** A bound above so many products is too loose to go by. */
const FEW = 100;
/** In diffusion the rest of a row weighs as much as its diagonal entry. Beyond this, couplings have both signs. */
const OUTWEIGHED = 1.2;
/** Without a definite matrix, any more than rounding adds to the weight of the rest makes it a wave. */
const WAVY = 1 + 1e-6;
/** Smooth errors are not the only slow ones of a solid, a plate or a wave, which take so many times the steps. */
const NOT_DIFFUSION = 3;
/** With an incomplete factor, diffusion takes about this many products for each edge across its graph. */
const PRODUCTS_PER_EDGE = 2.5;

/** The products that a Krylov method is expected to take. */
export interface Forecast {
  /** With Jacobi's scaling, and whether a dominant diagonal makes that about all it will take. */
  readonly scaled: number;
  readonly isSure: boolean;
  /** With an incomplete factor, as far as the graph tells. */
  readonly incomplete: number;
  /** How many times fewer those are, once the first are known. Longer rows keep more of the complete factor. */
  readonly gain: number;
}

/** The sum of a typical row, and the weight of all but its diagonal entry, both as shares of that entry. */
function typicalRow({ A, diagonal: { sizes } }: Traits): { sum: number; weight: number } {
  const { abs, width } = arithmeticOf(A.field);
  const rows = sample(A.rows, SAMPLE).filter((i) => sizes[i] > 0);
  const shareOf = (term: (k: number) => number): number =>
    median(
      rows.map((i) => {
        let sum = 0;
        for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) sum += term(k);
        return sum / sizes[i];
      }),
    );
  if (rows.length === 0) return { sum: 0, weight: Infinity };
  return { sum: shareOf((k) => A.data[width * k]), weight: shareOf((k) => abs(A.data, k)) - 1 };
}

/** The products for a diagonally scaled matrix with this `smallest` eigenvalue. */
function productsFor(smallest: number): number {
  return USUAL * STEPS_PER_ROOT * Math.sqrt(2 / Math.min(1, smallest));
}

/** Without a dominant diagonal, the smallest eigenvalue is taken for the energy of a smooth vector. */
export function forecastOf(traits: Traits): Forecast {
  const { A, dominance, mayBeDefinite } = traits;
  const gain = Math.sqrt(A.colIndices.length / A.rows);
  if (dominance < 1) {
    const scaled = productsFor((2 * (1 - dominance)) / (1 + dominance));
    if (scaled < FEW) return { scaled, isSure: true, incomplete: scaled / gain, gain };
  }
  const { sum, weight } = typicalRow(traits);
  // A step carries information over one edge, and it must cross the graph.
  const diameter = A.rows / Math.max(traits.width, 1);
  const slowness = weight > (mayBeDefinite ? OUTWEIGHED : WAVY) ? NOT_DIFFUSION : 1;
  const margin = Math.max(0, mayBeDefinite ? sum : 1 - weight);
  const isHopeless = !mayBeDefinite && weight > OUTWEIGHED;
  return {
    scaled: isHopeless ? Infinity : slowness * productsFor(margin + (Math.PI / diameter) ** 2 / 2),
    isSure: false,
    incomplete: slowness * (15 + PRODUCTS_PER_EDGE * diameter),
    gain,
  };
}
