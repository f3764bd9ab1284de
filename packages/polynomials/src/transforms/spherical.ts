import { checkChoice, checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { harmonicFactor } from "../functions/legendre";
import { gaussLegendre } from "../quadrature/legendre";
import { type VectorMap, vectorMap } from "./plan";
import { fastOrder, summedOrder } from "./spherical-orders";
import { ringWaves } from "./spherical-rings";

/** Options of {@link sphericalHarmonicTransform}. */
export interface SphericalGridOptions {
  /** Rings of the grid. The default, `degree + 1`, is the least. */
  readonly latitudes?: number;
  /** Points on a ring, at least `2 degree + 1`. Default: `2 degree + 2`. */
  readonly longitudes?: number;
  /**
   * `"recurrence"` takes O(degree³) operations a use, and has almost no set-up. `"fast"` takes
   * O(degree² log degree), after a set-up that costs about six uses, and holds 0.5 GB at degree 1,024.
   * Default: `"auto"`, which is `"fast"` from degree 512, where each use is quicker, to 1,535.
   */
  readonly method?: "auto" | "recurrence" | "fast";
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

/** An order with fewer functions than this is summed more quickly than it is transformed. */
const FAST_FROM_LENGTH = 96;
/** The degrees for which the fast transform is the default. Above them its plan passes a gigabyte. */
const FAST_DEGREES = [512, 1535];

/**
 * The transform between the real spherical harmonics up to `degree` and values on a Gauss grid, by
 * the FFT along rings and associated Legendre transforms across them.
 *
 * @see Tygert, Recurrence relations and fast algorithms (2010)
 */
export function sphericalHarmonicTransform(
  degree: number,
  options: SphericalGridOptions = {},
): SphericalTransformPlan {
  checkInteger("degree", degree, 0, 8191);
  checkOptions(options, {
    latitudes: (name, value) => checkSize(name, value, degree + 1),
    longitudes: (name, value) => checkSize(name, value, 2 * degree + 1),
    method: (name, value) => checkChoice(name, value, ["auto", "recurrence", "fast"]),
  });
  const { latitudes: rings = degree + 1, longitudes: points = 2 * degree + 2 } = options;
  const { nodes, weights } = gaussLegendre(rings);
  const areas = weights.map((weight) => (2 * Math.PI * weight) / points);
  const waves = ringWaves(degree, rings, points);
  const { method: asked = "auto" } = options;
  const isFast =
    asked === "auto" ? degree >= FAST_DEGREES[0] && degree <= FAST_DEGREES[1] : asked === "fast";
  const orders = Array.from({ length: degree + 1 }, (_, m) => {
    const n = degree + 1 - m;
    return (isFast && n >= FAST_FROM_LENGTH ? fastOrder : summedOrder)(m, n, nodes);
  });

  // Between the two stages, the amplitudes of cos mφ and sin mφ are rows 2m and 2m + 1 of a table
  // with a column for each node.
  const newTable = (): Float64Array => new Float64Array(2 * (degree + 1) * rings);
  const rowsOf = (table: Float64Array, m: number): Float64Array[] =>
    (m > 0 ? [2 * m, 2 * m + 1] : [0]).map((row) => table.subarray(row * rings, (row + 1) * rings));

  function synthesize(c: Float64Array): Float64Array {
    const table = newTable();
    for (const [m, transform] of orders.entries()) {
      const [rows, factor] = [rowsOf(table, m), harmonicFactor(m)];
      const parts = rows.map((_, k) => {
        const [part, order] = [new Float64Array(degree + 1 - m), k === 0 ? m : -m];
        for (let l = m; l <= degree; l++) part[l - m] = factor * c[l * (l + 1) + order];
        return part;
      });
      for (const [k, values] of transform.toValues(parts).entries()) rows[k].set(values);
    }
    return waves.toValues(table);
  }

  function analyze(values: Float64Array): Float64Array {
    const table = waves.toAmplitudes(values, areas, newTable());
    const c = new Float64Array((degree + 1) ** 2);
    for (const [m, transform] of orders.entries()) {
      for (const [k, part] of transform.toCoefficients(rowsOf(table, m)).entries()) {
        const [factor, order] = [harmonicFactor(m), k === 0 ? m : -m];
        for (let l = m; l <= degree; l++) c[l * (l + 1) + order] = factor * part[l - m];
      }
    }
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
