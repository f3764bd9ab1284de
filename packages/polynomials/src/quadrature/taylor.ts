import { DoubleDouble } from "../numbers/double-double";
import { type Equation, eigenvalueOf, normalize, type SolutionPoint, sigmaAt } from "./equation";

/** Terms below this share of the first need only doubles, and those below the next are dropped. */
const WIDE_TERMS_ABOVE = 1e-4;
const NEGLIGIBLE = 1e-21;
const MAX_TERMS = 96;

function wide(): DoubleDouble {
  return new DoubleDouble();
}

/**
 * Steps along a solution by its Taylor series in `s = (t − start) / length`. A step errs by about
 * 1e-20, so that a million of them lose nothing that a double can show.
 */
export class TaylorStepper {
  /** Where the last step began, and how far it went. */
  start = Number.NaN;
  readonly length = wide();
  /** The zero that `findZero` found, and the derivative there. */
  readonly zero = wide();
  readonly slopeAtZero = wide();

  private readonly coefficients = Array.from({ length: MAX_TERMS }, wide);
  private readonly rounded = new Float64Array(MAX_TERMS);
  private readonly inverseFactorials = [new DoubleDouble(1)];
  private readonly lambda: DoubleDouble;
  private readonly scratch = Array.from({ length: 9 }, wide);
  private wideCount = 0;
  private count = 0;

  constructor(private readonly equation: Equation) {
    this.lambda = eigenvalueOf(equation, 0, wide());
    for (let k = 1; k < MAX_TERMS; k++) {
      this.inverseFactorials.push(
        this.inverseFactorials[k - 1].clone().divide(new DoubleDouble(k)),
      );
    }
  }

  /** Moves `point` to `end`. Its exponent is left for `rescale`, as the series shares it. */
  advance(point: SolutionPoint, end: number): void {
    const { equation, coefficients, rounded, inverseFactorials, length, scratch } = this;
    const { sigma, tau } = equation;
    const { t, value, slope } = point;
    // The scaled derivatives vₖ = lengthᵏ y⁽ᵏ⁾ follow vₖ₊₂ = p vₖ₊₁ + q vₖ. With k, p changes by
    // `pStep` and q by `qStep`, which itself changes by `qCurve`.
    const [p, pStep, q, qStep, qCurve, older, newer, next, factor] = scratch;
    this.start = t;
    length.set(end).addNumber(-t);
    factor
      .copy(length)
      .divide(sigmaAt(equation, t, next))
      .scale(-1);
    p.copy(tau[1]).multiplyNumber(t).add(tau[0]).multiply(factor);
    pStep
      .set(2 * sigma[2] * t)
      .addNumber(sigma[1])
      .multiply(factor);
    factor.multiply(length);
    q.copy(this.lambda).multiply(factor);
    qStep.copy(tau[1]).multiply(factor);
    qCurve.copy(factor).scale(2 * sigma[2]);
    older.copy(value);
    newer.copy(slope).multiply(length);
    const size = Math.abs(older.high) + Math.abs(newer.high);
    value.set(0);
    slope.set(0);

    let k = 0;
    for (; k < MAX_TERMS; k++) {
      const inverse = inverseFactorials[k];
      if ((Math.abs(older.high) + Math.abs(newer.high)) * inverse.high < WIDE_TERMS_ABOVE * size)
        break;
      value.add(coefficients[k].copy(older).multiply(inverse));
      rounded[k] = coefficients[k].high;
      slope.add(next.copy(newer).multiply(inverse));
      next.copy(p).multiply(newer).add(older.multiply(q));
      older.copy(newer);
      newer.copy(next);
      p.add(pStep);
      q.add(qStep);
      qStep.add(qCurve);
    }
    this.wideCount = k;

    let valueTail = 0;
    let slopeTail = 0;
    for (let u = older.high, v = newer.high, j = 0; k < MAX_TERMS; k++, j++) {
      const inverse = inverseFactorials[k].high;
      if ((Math.abs(u) + Math.abs(v)) * inverse < NEGLIGIBLE * size) break;
      rounded[k] = u * inverse;
      valueTail += u * inverse;
      slopeTail += v * inverse;
      const w =
        (p.high + j * pStep.high) * v +
        (q.high + j * (qStep.high + 0.5 * (j - 1) * qCurve.high)) * u;
      u = v;
      v = w;
    }
    this.count = k;
    value.addNumber(valueTail);
    slope.addNumber(slopeTail).divide(length);
    point.t = end;
  }

  /** Brings `point` back into range between steps. */
  rescale(point: SolutionPoint): void {
    point.exponent += normalize(point.value, point.slope);
  }

  /** Finds the one zero in the last step, over which the value went to `endValue`. */
  findZero(endValue: number): void {
    const { rounded, count, coefficients, wideCount, length, zero, slopeAtZero } = this;
    let low = 0;
    let high = 1;
    let s = rounded[0] / (rounded[0] - endValue);
    let curvature = 0;
    // Halley's method, within a bracket; the wide evaluation below supplies the last digits.
    for (let iteration = 0; iteration < 64; iteration++) {
      let y = 0;
      let slope = 0;
      curvature = 0;
      for (let k = count - 1; k >= 0; k--) {
        curvature = curvature * s + slope;
        slope = slope * s + y;
        y = y * s + rounded[k];
      }
      const step = (y * slope) / (slope * slope - y * curvature);
      if (Math.abs(y) < 1e-5 * Math.abs(slope)) {
        s -= step;
        break;
      }
      if (y * rounded[0] > 0) low = s;
      else high = s;
      s = s - step > low && s - step < high ? s - step : (low + high) / 2;
    }

    let valueTail = 0;
    let slopeTail = 0;
    for (let k = count - 1; k >= wideCount; k--) {
      slopeTail = slopeTail * s + valueTail;
      valueTail = valueTail * s + rounded[k];
    }
    const value = this.scratch[0].set(valueTail);
    slopeAtZero.set(slopeTail);
    for (let k = wideCount - 1; k >= 0; k--) {
      slopeAtZero.multiplyNumber(s).add(value);
      value.multiplyNumber(s).add(coefficients[k]);
    }
    const correction = -value.high / slopeAtZero.high;
    slopeAtZero.addNumber(2 * curvature * correction).divide(length);
    zero.set(s).addNumber(correction).multiply(length).addNumber(this.start);
  }
}
