import { DoubleDouble } from "./double-double";

/** From here on the least term of the asymptotic series is below a rounding error. */
const ASYMPTOTIC_FROM = 10;
/** `Ai(0)` and `Ai′(0)`, each as the sum of two doubles. */
const AT_ZERO = [
  [0.3550280538878172, 2.05233632436212e-17],
  [-0.2588194037928068, 2.522243111610832e-17],
] as const;

/** By Maclaurin's series, whose terms cancel by up to nine digits. */
function nearZero(t: number): [number, number] {
  const cube = new DoubleDouble(-t).multiplyNumber(t).multiplyNumber(t);
  const [value, moment] = [new DoubleDouble(), new DoubleDouble()];
  for (const [first, [high, low]] of AT_ZERO.entries()) {
    const term = new DoubleDouble(high, low).multiplyNumber(first === 0 ? 1 : -t);
    for (let k = first; Math.abs(term.high) > 1e-20; k += 3) {
      value.add(term);
      moment.add(term.clone().multiplyNumber(k));
      term.multiply(cube).divide(new DoubleDouble((k + 2) * (k + 3)));
    }
  }
  return [value.high, moment.high / -t];
}

/** By DLMF 9.7.9 and 9.7.10. */
function farFromZero(t: number): [number, number] {
  const xi = (2 / 3) * t * Math.sqrt(t);
  let [value, slope] = [0, 0];
  // Each term is a quarter of a turn behind the last.
  let [cos, sin] = [Math.cos(xi) + Math.sin(xi), Math.sin(xi) - Math.cos(xi)];
  for (let k = 0, term = 1; term > 1e-17; k++) {
    value += term * cos;
    slope += ((term * (1 + 6 * k)) / (1 - 6 * k)) * sin;
    [cos, sin] = [sin, -cos];
    term *= ((6 * k + 1) * (6 * k + 5)) / (72 * (k + 1) * xi);
  }
  const size = Math.sqrt(2 * Math.PI);
  return [value / (size * t ** 0.25), (slope * t ** 0.25) / size];
}

/** `Ai(−t)` and `Ai′(−t)`, for `t` of at least 1. */
export function airyOfNegative(t: number): [value: number, slope: number] {
  return t < ASYMPTOTIC_FROM ? nearZero(t) : farFromZero(t);
}
