/** Splits a double into halves whose products are exact: 2²⁷ + 1. */
const SPLITTER = 134217729;

/** `a b − product`, exactly, where `product` is the rounded `a b`. */
function productError(a: number, b: number, product: number): number {
  const s = SPLITTER * a;
  const t = SPLITTER * b;
  const aHigh = s - (s - a);
  const bHigh = t - (t - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * A number of about 32 digits, the unevaluated sum `high + low`. Operations work in place and
 * return `this`, so that inner loops allocate nothing.
 *
 * @see Dekker, A floating-point technique for extending the available precision (1971)
 */
export class DoubleDouble {
  // Starting as NaN makes the engine store the fields as doubles.
  high = Number.NaN;
  low = Number.NaN;

  constructor(high = 0, low = 0) {
    this.high = high;
    this.low = low;
  }

  set(value: number): this {
    this.high = value;
    this.low = 0;
    return this;
  }

  copy(other: DoubleDouble): this {
    this.high = other.high;
    this.low = other.low;
    return this;
  }

  clone(): DoubleDouble {
    return new DoubleDouble(this.high, this.low);
  }

  add(other: DoubleDouble): this {
    const sum = this.high + other.high;
    const part = sum - this.high;
    const error = this.high - (sum - part) + (other.high - part) + (this.low + other.low);
    this.high = sum + error;
    this.low = error - (this.high - sum);
    return this;
  }

  addNumber(value: number): this {
    const sum = this.high + value;
    const part = sum - this.high;
    const error = this.high - (sum - part) + (value - part) + this.low;
    this.high = sum + error;
    this.low = error - (this.high - sum);
    return this;
  }

  multiply(other: DoubleDouble): this {
    const product = this.high * other.high;
    const error =
      productError(this.high, other.high, product) +
      (this.high * other.low + this.low * other.high);
    this.high = product + error;
    this.low = error - (this.high - product);
    return this;
  }

  multiplyNumber(value: number): this {
    const product = this.high * value;
    const error = productError(this.high, value, product) + this.low * value;
    this.high = product + error;
    this.low = error - (this.high - product);
    return this;
  }

  divide(other: DoubleDouble): this {
    const quotient = this.high / other.high;
    const product = quotient * other.high;
    const remainder = this.high - product - productError(quotient, other.high, product);
    const error = (remainder + this.low - quotient * other.low) / other.high;
    this.high = quotient + error;
    this.low = error - (this.high - quotient);
    return this;
  }

  /** Multiplies by plus or minus a power of two, which needs no rounding. */
  scale(factor: number): this {
    this.high *= factor;
    this.low *= factor;
    return this;
  }
}
