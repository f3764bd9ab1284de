import { checkArray, checkInteger, checkLength } from "../checks/arguments";
import { ArgumentRangeError } from "../errors";
import { type Complex, im, re, type Scalar } from "../scalar/scalar";

/**
 * A vector of complex numbers.
 *
 * @example
 * const v = new ComplexVector(Float64Array.of(1, 2, 3, 4)); // (1 + 2i, 3 + 4i)
 * v.get(1); // { re: 3, im: 4 }
 */
export class ComplexVector {
  /** Real and imaginary parts, interleaved. */
  readonly data: Float64Array;

  /** Wraps interleaved `data`. A `Float64Array` is shared; any other array is copied. */
  constructor(data: ArrayLike<number>) {
    checkArray("data", data);
    if (data.length % 2 !== 0) {
      const expected = "an even length (real and imaginary parts, interleaved)";
      throw new ArgumentRangeError("data", expected, `length ${data.length}`);
    }
    this.data = data instanceof Float64Array ? data : Float64Array.from(data);
  }

  /** A vector of `length` zeros. */
  static zeros(length: number): ComplexVector {
    checkInteger("length", length);
    return new ComplexVector(new Float64Array(2 * length));
  }

  /** A vector of the given real or complex numbers. */
  static from(entries: ArrayLike<Scalar>): ComplexVector {
    checkArray("entries", entries);
    const vector = ComplexVector.zeros(entries.length);
    for (let i = 0; i < entries.length; i++) vector.set(i, entries[i]);
    return vector;
  }

  /** A vector from its real parts and, if they are not zero, its imaginary parts. */
  static fromParts(real: ArrayLike<number>, imaginary?: ArrayLike<number>): ComplexVector {
    checkArray("real", real);
    if (imaginary) checkLength("imaginary", imaginary.length, real.length, "as the real parts");
    const data = new Float64Array(2 * real.length);
    for (let i = 0; i < real.length; i++) {
      data[2 * i] = real[i];
      if (imaginary) data[2 * i + 1] = imaginary[i];
    }
    return new ComplexVector(data);
  }

  /** The number of complex entries. */
  get length(): number {
    return this.data.length / 2;
  }

  /** Entry `i`. */
  get(i: number): Complex {
    checkInteger("i", i, 0, this.length - 1);
    return { re: this.data[2 * i], im: this.data[2 * i + 1] };
  }

  /** Sets entry `i`. */
  set(i: number, value: Scalar): void {
    checkInteger("i", i, 0, this.length - 1);
    this.data[2 * i] = re(value);
    this.data[2 * i + 1] = im(value);
  }

  /** A copy of the real parts. */
  real(): Float64Array {
    return this.data.filter((_, k) => k % 2 === 0);
  }

  /** A copy of the imaginary parts. */
  imaginary(): Float64Array {
    return this.data.filter((_, k) => k % 2 === 1);
  }

  /** The entries as an array of `{ re, im }`. */
  toArray(): Complex[] {
    return Array.from({ length: this.length }, (_, i) => this.get(i));
  }
}
