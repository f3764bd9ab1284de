import { ArgumentRangeError, type Scalar } from "@favard/kernels";
import {
  checkInteger,
  checkNonNegative,
  checkNumber,
  checkObject,
  checkScalar,
} from "@favard/kernels/internal-checks";
import { abs, add, div, im, mul, re, sub } from "@favard/kernels/internal-data";

/**
 * A region that holds the eigenvalues, and not zero: a real interval, a disc, or an ellipse with
 * its foci at `center ± focalOffset`.
 */
export type SpectralRegion =
  | { readonly min: number; readonly max: number }
  | { readonly center: Scalar; readonly radius: number }
  | { readonly center: Scalar; readonly focalOffset: Scalar; readonly semiMajorAxis: number };

/** The ellipse with centre `c`, foci `c ± e` and major semi-axis `a`. */
export interface Ellipse {
  readonly c: Scalar;
  readonly e: Scalar;
  readonly a: number;
}

function readRegion(name: string, region: SpectralRegion): Ellipse {
  checkObject(name, region);
  if ("min" in region) {
    const { min, max } = region;
    checkNumber(`${name}.min`, min);
    checkNumber(
      `${name}.max`,
      max,
      "a finite number of at least min",
      (value) => value >= min && value < Infinity,
    );
    return { c: (min + max) / 2, e: (max - min) / 2, a: (max - min) / 2 };
  }
  checkScalar(`${name}.center`, region.center);
  if ("radius" in region) {
    checkNonNegative(`${name}.radius`, region.radius);
    return { c: region.center, e: 0, a: region.radius };
  }
  const { center: c, focalOffset: e, semiMajorAxis: a } = region;
  checkScalar(`${name}.focalOffset`, e);
  checkNumber(
    `${name}.semiMajorAxis`,
    a,
    "a finite number of at least |focalOffset|",
    (value) => value >= abs(e) && value < Infinity,
  );
  return { c, e, a };
}

/** The argument `name`, a `SpectralRegion`, as an ellipse. */
export function asEllipse(name: string, region: unknown): Ellipse {
  const { c, e, a } = readRegion(name, region as SpectralRegion);
  if (abs(add(c, e)) + abs(sub(c, e)) > 2 * a) return { c, e, a };
  throw new ArgumentRangeError(name, "a region that leaves out zero", "one that holds it");
}

/** `w = z + √(z² − e²)`, the larger of its two values, for which `Tₘ(z / e) eᵐ = (wᵐ + (e²/w)ᵐ) / 2`. */
function joukowski(z: Scalar, e: Scalar): Scalar {
  const ratio = div(e, z);
  const square = sub(1, mul(ratio, ratio));
  const root = {
    re: Math.sqrt((abs(square) + re(square)) / 2),
    im: (im(square) < 0 ? -1 : 1) * Math.sqrt((abs(square) - re(square)) / 2),
  };
  return mul(z, add(1, root));
}

/** `|1 + (e / w)²ᵐ|` */
function ripple(w: Scalar, e: Scalar, m: number): number {
  const ratio = div(e, w);
  const [size, angle] = [abs(ratio) ** (2 * m), 2 * m * Math.atan2(im(ratio), re(ratio))];
  return Math.hypot(1 + size * Math.cos(angle), size * Math.sin(angle));
}

/**
 * The factor below 1 by which each step reduces the error in the long run, at worst, if the
 * eigenvalues lie in `region`.
 *
 * @example
 * convergenceFactor({ min: 1, max: 9 }); // 0.5
 * @see Saad, "Krylov subspace methods for solving large unsymmetric linear systems" (1981)
 */
export function convergenceFactor(region: SpectralRegion): number {
  const { c, e, a } = asEllipse("region", region);
  return a === 0 ? 0 : abs(joukowski(a, abs(e))) / abs(joukowski(c, e));
}

/**
 * A bound on what `steps` steps leave: the largest modulus on `region` of the Chebyshev polynomial
 * that is 1 at zero. The relative residual of GMRES is at most this times the condition number of
 * the eigenvectors.
 *
 * @see Saad, "Krylov subspace methods for solving large unsymmetric linear systems" (1981)
 */
export function convergenceBound(region: SpectralRegion, steps: number): number {
  const { c, e, a } = asEllipse("region", region);
  checkInteger("steps", steps);
  const decay = convergenceFactor(region) ** steps;
  if (abs(e) === 0) return decay;
  return (decay * ripple(joukowski(a, abs(e)), abs(e), steps)) / ripple(joukowski(c, e), e, steps);
}
