import { checkInteger, checkOptions } from "@favard/kernels/internal";
import { checkSize } from "../checks";
import { harmonicFactor, legendreSweep, sineOf } from "../functions/legendre";
import { gaussLegendre } from "../quadrature/legendre";
import { fourierOf } from "./fourier";
import { type VectorMap, vectorMap } from "./plan";

/** Options of {@link sphericalHarmonicTransform}. */
export interface SphericalGridOptions {
  /** Rings of the grid. The default, `degree + 1`, is the least. */
  readonly latitudes?: number;
  /** Points on a ring, at least `2 degree + 1`. Default: `2 degree + 2`. */
  readonly longitudes?: number;
}

/**
 * Coefficient `l (l + 1) + m` is that of `sphericalHarmonic(l, m, θ, φ)`. Value
 * `i · longitudes.length + j` is that at `colatitudes[i]` and `longitudes[j]`.
 */
export interface SphericalTransformPlan {
  /** Ascending, from the north; their cosines are Gauss–Legendre nodes. */
  readonly colatitudes: Float64Array;
  /** Equally spaced from 0. */
  readonly longitudes: Float64Array;
  /** The area that a point of each ring stands for. */
  readonly weights: Float64Array;
  /** From `(degree + 1)²` coefficients to values. */
  readonly synthesize: VectorMap;
  /** From values to the coefficients of their weighted least-squares fit. */
  readonly analyze: VectorMap;
}

/** Receives the functions of order `m` and degree `m` and up, on a ring of the northern half. */
type RingVisitor = (m: number, ring: number, functions: Float64Array) => void;

/**
 * The transform between the real spherical harmonics up to `degree` and values on a Gauss grid, by
 * the FFT along rings and the recurrence across them: O(degree³) operations, O(degree²) memory.
 */
export function sphericalHarmonicTransform(
  degree: number,
  options: SphericalGridOptions = {},
): SphericalTransformPlan {
  checkInteger("degree", degree, 0, 8191);
  checkOptions(options, {
    latitudes: (name, value) => checkSize(name, value, degree + 1),
    longitudes: (name, value) => checkSize(name, value, 2 * degree + 1),
  });
  const { latitudes: rings = degree + 1, longitudes: points = 2 * degree + 2 } = options;
  const { nodes, weights } = gaussLegendre(rings);
  const areas = weights.map((weight) => (2 * Math.PI * weight) / points);
  const fourier = fourierOf(points);
  const sweeps = Array.from({ length: degree + 1 }, (_, m) => legendreSweep(degree, m));

  function visitRings(visit: RingVisitor): void {
    for (const [m, sweep] of sweeps.entries()) {
      const functions = new Float64Array(degree + 1 - m);
      for (let ring = 0; 2 * ring < rings; ring++) {
        sweep(-nodes[ring], sineOf(nodes[ring]), functions);
        visit(m, ring, functions);
      }
    }
  }

  // A ring's spectrum holds the parts in cos mφ and sin mφ at 2m and 2m + 1. Functions of even and
  // odd l − m are summed apart, since the mirror ring has the same ones and their negatives.
  function synthesize(c: Float64Array): Float64Array {
    const spectra = Array.from(nodes, () => new Float64Array(2 * points));
    visitRings((m, ring, functions) => {
      for (let part = 0; part < (m > 0 ? 2 : 1); part++) {
        const order = part === 0 ? m : -m;
        const sums = [0, 0];
        for (let l = m; l <= degree; l++)
          sums[(l - m) & 1] += c[l * (l + 1) + order] * functions[l - m];
        spectra[rings - 1 - ring][2 * m + part] = harmonicFactor(m) * (sums[0] - sums[1]);
        spectra[ring][2 * m + part] = harmonicFactor(m) * (sums[0] + sums[1]);
      }
    });
    const values = new Float64Array(rings * points);
    for (const [ring, spectrum] of spectra.entries()) {
      const wave = fourier(spectrum);
      for (let j = 0; j < points; j++) values[ring * points + j] = wave[2 * j];
    }
    return values;
  }

  function analyze(values: Float64Array): Float64Array {
    const spectra = Array.from(areas, (area, ring) => {
      const wave = new Float64Array(2 * points);
      for (let j = 0; j < points; j++) wave[2 * j] = area * values[ring * points + j];
      return fourier(wave);
    });
    const c = new Float64Array((degree + 1) ** 2);
    visitRings((m, ring, functions) => {
      const mirror = rings - 1 - ring;
      for (let part = 0; part < (m > 0 ? 2 : 1); part++) {
        const order = part === 0 ? m : -m;
        const factor = part === 0 ? harmonicFactor(m) : -harmonicFactor(m);
        const north = factor * spectra[ring][2 * m + part];
        const south = mirror === ring ? 0 : factor * spectra[mirror][2 * m + part];
        const sums = [north + south, north - south];
        for (let l = m; l <= degree; l++)
          c[l * (l + 1) + order] += sums[(l - m) & 1] * functions[l - m];
      }
    });
    return c;
  }

  return {
    colatitudes: nodes.map((x) => Math.acos(-x)),
    longitudes: new Float64Array(points).map((_, j) => (2 * Math.PI * j) / points),
    weights: areas.slice(),
    synthesize: vectorMap("coefficients", (degree + 1) ** 2, synthesize),
    analyze: vectorMap("values", rings * points, analyze),
  };
}
