// Logarithms and powers. Those of the standard library need tables, which a module may not have.

const LN2: f64 = Math.LN2;

/** Static methods, since only they can be marked for inlining in plain TypeScript syntax. */
export class Power {
  /** The floor of `log₂ x`, or −1023 for a subnormal `x`. */
  @inline static exponentOf(x: f64): i32 {
    return i32((reinterpret<u64>(x) >> 52) & 0x7ff) - 1023;
  }

  /** `2ᵏ`, kept within the normal numbers. */
  @inline static ofTwo(k: i32): f64 {
    return reinterpret<f64>(u64(max(-1022, min(k, 1023)) + 1023) << 52);
  }

  /** The power of two nearest to `1 / √x`. */
  @inline static inverseRoot(x: f64): f64 {
    return Power.ofTwo(-((Power.exponentOf(x) + 1) >> 1));
  }

  /** The modulus of entry `k` of real or complex `values`, whose entries have `size` bytes. */
  @inline static modulus(values: usize, k: i32, size: usize): f64 {
    const re = abs(load<f64>(values + size * usize(k)));
    if (size === 8) return re;
    const im = abs(load<f64>(values + size * usize(k), 8));
    const larger = max(re, im);
    const ratio = min(re, im) / larger;
    return larger === 0 ? 0 : larger * sqrt(1 + ratio * ratio);
  }

  /** `ln x` for `x ≥ 0`, by the series of the inverse hyperbolic tangent. */
  @inline static log(x: f64): f64 {
    const shift = x < 1e-290 ? 200 : x > 1e290 ? -200 : 0;
    const safe = x * Power.ofTwo(shift);
    const k = Power.exponentOf(safe * Math.SQRT2);
    const mantissa = safe * Power.ofTwo(-k);
    const s = (mantissa - 1) / (mantissa + 1);
    const u = s * s;
    const v = u * u;
    const even = 1 + v * (0.2 + v * (1.0 / 9 + v * (1.0 / 13 + v / 17)));
    const odd = 1.0 / 3 + v * (1.0 / 7 + v * (1.0 / 11 + v * (1.0 / 15)));
    return x === 0 ? -Infinity : f64(k - shift) * LN2 + 2 * s * (even + u * odd);
  }

  /** `eˣ` for `|x| < 700`. */
  static exp(x: f64): f64 {
    const k = nearest(x / LN2);
    const rest = x - k * LN2;
    let sum: f64 = 1;
    for (let term = 13; term > 0; term--) sum = 1 + sum * (rest / f64(term));
    return sum * Power.ofTwo(i32(k));
  }
}
