import { airyOfNegative } from "../numbers/airy";
import { DoubleDouble } from "../numbers/double-double";

/** Above this degree, the terms kept are right to about 1e-12. */
const LAST_BY_RECURRENCE = 200;

// The coefficients of the expansions of the Airy functions, DLMF 12.10.43.
const A1 = 5 / 48;
const A2 = 385 / 4608;
const A3 = 85085 / 663552;
const B1 = -7 / 48;
const B2 = -455 / 4608;

/** `x − sin x`, with no digit lost to cancellation. */
function excessOverSine(x: number): number {
  let series = 0;
  for (let k = 31; k >= 3; k -= 2) series = ((x * x) / (k * (k - 1))) * (1 - series);
  return x * series;
}

/**
 * `ψₙ(x)` by its expansion in Airy functions (DLMF 12.10.35), in O(1) operations. It is `undefined`
 * for a low degree, and from just inside the turning point `√(2n + 1)`, where the terms cancel.
 */
export function asymptoticHermiteFunction(n: number, x: number): number | undefined {
  const mu2 = 2 * n + 1;
  const sin2 = new DoubleDouble(x).multiplyNumber(-x).addNumber(mu2).high / mu2;
  if (n <= LAST_BY_RECURRENCE || !(sin2 > 0)) return undefined;
  const t = Math.abs(x) / Math.sqrt(mu2);
  const theta = Math.atan2(Math.sqrt(sin2), t);
  const zeta = -(Math.cbrt((3 / 8) * excessOverSine(2 * theta)) ** 2);
  const root = Math.cbrt(mu2);
  if (-zeta * root * root < 1) return undefined;

  const phi = (-zeta / sin2) ** 0.25;
  const [t2, phi6] = [t * t, phi ** 6];
  const u1 = (t * (t2 - 6)) / 24;
  const u2 = ((-9 * t2 + 249) * t2 + 145) / 1152;
  const u3 = (t * ((((-4042 * t2 + 18189) * t2 - 28287) * t2 - 151995) * t2 - 259290)) / 414720;
  const ofValue = 1 + ((phi6 * u2 + B1 * u1) * phi6 + B2) / (zeta ** 3 * mu2 ** 2);
  const ofSlope =
    -(phi6 * u1 + A1) / zeta ** 2 -
    (((phi6 * u3 + A1 * u2) * phi6 + A2 * u1) * phi6 + A3) / (zeta ** 5 * mu2 ** 2);
  const [value, slope] = airyOfNegative(-zeta * root * root);
  // The factorial and the powers of μ cancel, but for what Stirling's series leaves.
  const size = Math.sqrt(2 / Math.sqrt(root)) * Math.cosh(1 / (24 * mu2) - 7 / (720 * mu2 ** 3));
  const sign = x < 0 && n % 2 === 1 ? -1 : 1;
  return sign * size * phi * (value * ofValue + (slope * ofSlope) / (mu2 * root));
}
