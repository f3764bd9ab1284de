// Total masses of the classical weights. Quotients of gamma functions overflow on the way and
// differences of their logarithms cancel, so Stirling's formula is combined by hand.

/** From here on, seven terms of Stirling's series reach a rounding error. */
const STIRLING_FROM = 10;

/** `ln Γ(x) − ln(√(2π/x) (x/e)ˣ)`. */
function stirlingRemainder(x: number): number {
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
  return series.reduceRight((sum, term) => term + sum / (x * x)) / x;
}

/** `∫ x^α e⁻ˣ dx = Γ(α + 1)` over the positive numbers. */
export function laguerreMass(alpha: number): number {
  if (alpha > 171) return Infinity;
  let [x, factor] = [alpha + 1, 1];
  if (Number.isInteger(2 * alpha)) {
    for (; x > 1; x--) factor *= x - 1;
    return x === 1 ? factor : factor * Math.sqrt(Math.PI);
  }
  for (; x < STIRLING_FROM; x++) factor /= x;
  const root = x ** (x / 2 - 0.25);
  return (
    factor * Math.sqrt(2 * Math.PI) * root * Math.exp(-x) * Math.exp(stirlingRemainder(x)) * root
  );
}

/** `∫ (1 − x)^α (1 + x)^β dx` from −1 to 1. */
export function jacobiMass(alpha: number, beta: number): number {
  if (alpha === 0 || beta === 0) {
    const half = 2 ** ((alpha + beta) / 2);
    return (2 / (alpha + beta + 1)) * half * half;
  }
  let [a, b, factor] = [alpha + 1, beta + 1, 1];
  for (; a < STIRLING_FROM; a++) factor *= (a + b) / (2 * a);
  for (; b < STIRLING_FROM; b++) factor *= (a + b) / (2 * b);
  const sum = a + b;
  const skew = (a - b) / sum;
  const exponent =
    Math.abs(skew) < 0.5
      ? ((sum - 1) / 2) * Math.log1p(-skew * skew) + (a - b) * Math.atanh(skew)
      : (a - 0.5) * Math.log((2 * a) / sum) + (b - 0.5) * Math.log((2 * b) / sum);
  const remainder = stirlingRemainder(a) + stirlingRemainder(b) - stirlingRemainder(sum);
  const half = Math.exp((exponent + remainder) / 2);
  return factor * Math.sqrt((2 * Math.PI) / sum) * half * half;
}
