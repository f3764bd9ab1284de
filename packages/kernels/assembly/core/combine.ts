// out = Σ cⱼ vⱼ, and the sum of the squares of out.
// Job: log₂ of the bytes in an entry, out, the number of terms, then (vⱼ, Re cⱼ, −Im cⱼ, Im cⱼ)
// for each.
// Only the first term may be `out` itself.
import { splat, word } from "./job";
import { Lanes } from "./lanes";

const TERM_BYTES: usize = 32;
/** Terms added to the running result in one pass; more would not fit in registers. */
const GROUP: usize = 4;

class Combine {
  /** `sum + c x`, where `im` holds (−Im c, Im c). */
  @inline static term(sum: v128, re: v128, im: v128, x: v128, complex: bool): v128 {
    const next = Lanes.addProduct(sum, re, x);
    return complex ? Lanes.addProduct(next, im, Lanes.swap(x)) : next;
  }

  @inline static imaginary(term: usize): v128 {
    return v128.load(term, 16);
  }

  /** out = lead + the `count` terms at `rest`, over the bytes `from` to `to`. */
  @inline static pass(
    out: usize,
    lead: usize,
    leadRe: v128,
    leadIm: v128,
    rest: usize,
    count: i32,
    from: usize,
    to: usize,
    complex: bool,
  ): f64 {
    const v1 = word(rest, 0);
    const v2 = word(rest, 4);
    const v3 = word(rest, 8);
    const v4 = word(rest, 12);
    const re1 = splat(rest, 1);
    const re2 = splat(rest, 5);
    const re3 = splat(rest, 9);
    const re4 = splat(rest, 13);
    const im1 = Combine.imaginary(rest);
    const im2 = Combine.imaginary(rest + TERM_BYTES);
    const im3 = Combine.imaginary(rest + 2 * TERM_BYTES);
    const im4 = Combine.imaginary(rest + 3 * TERM_BYTES);
    let squaresA = f64x2.splat(0);
    let squaresB = squaresA;
    let at = from;
    for (; at + 32 <= to; at += 32) {
      const leadA = v128.load(lead + at);
      const leadB = v128.load(lead + at, 16);
      let a = f64x2.mul(leadRe, leadA);
      let b = f64x2.mul(leadRe, leadB);
      if (complex) {
        a = Lanes.addProduct(a, leadIm, Lanes.swap(leadA));
        b = Lanes.addProduct(b, leadIm, Lanes.swap(leadB));
      }
      if (count > 0) {
        a = Combine.term(a, re1, im1, v128.load(v1 + at), complex);
        b = Combine.term(b, re1, im1, v128.load(v1 + at, 16), complex);
      }
      if (count > 1) {
        a = Combine.term(a, re2, im2, v128.load(v2 + at), complex);
        b = Combine.term(b, re2, im2, v128.load(v2 + at, 16), complex);
      }
      if (count > 2) {
        a = Combine.term(a, re3, im3, v128.load(v3 + at), complex);
        b = Combine.term(b, re3, im3, v128.load(v3 + at, 16), complex);
      }
      if (count > 3) {
        a = Combine.term(a, re4, im4, v128.load(v4 + at), complex);
        b = Combine.term(b, re4, im4, v128.load(v4 + at, 16), complex);
      }
      v128.store(out + at, a);
      v128.store(out + at, b, 16);
      squaresA = Lanes.addProduct(squaresA, a, a);
      squaresB = Lanes.addProduct(squaresB, b, b);
    }
    for (; at < to; at += complex ? 16 : 8) {
      let a = Combine.term(
        f64x2.splat(0),
        leadRe,
        leadIm,
        Lanes.read(lead + at, !complex),
        complex,
      );
      for (let term = rest; term < rest + count * TERM_BYTES; term += TERM_BYTES) {
        const x = Lanes.read(word(term, 0) + at, !complex);
        a = Combine.term(a, splat(term, 1), Combine.imaginary(term), x, complex);
      }
      Lanes.write(out + at, a, !complex);
      squaresA = Lanes.addProduct(squaresA, a, a);
    }
    return Lanes.total(f64x2.add(squaresA, squaresB));
  }

  @inline static run(job: usize, start: usize, end: usize, sums: usize, complex: bool): void {
    const from = start << word(job, 0);
    const to = end << word(job, 0);
    const out = word(job, 1);
    let lead = word(job, 3);
    let re = splat(job, 4);
    let im = Combine.imaginary(job + 24);
    let rest = job + 24 + TERM_BYTES;
    let left = word(job, 2) - 1;
    let squares: f64;
    do {
      const count = min(left, GROUP);
      switch (<i32>count) {
        case 0:
          squares = Combine.pass(out, lead, re, im, rest, 0, from, to, complex);
          break;
        case 1:
          squares = Combine.pass(out, lead, re, im, rest, 1, from, to, complex);
          break;
        case 2:
          squares = Combine.pass(out, lead, re, im, rest, 2, from, to, complex);
          break;
        case 3:
          squares = Combine.pass(out, lead, re, im, rest, 3, from, to, complex);
          break;
        default:
          squares = Combine.pass(out, lead, re, im, rest, 4, from, to, complex);
      }
      lead = out;
      re = f64x2.splat(1);
      im = f64x2.splat(0);
      rest += count * TERM_BYTES;
      left -= count;
    } while (left > 0);
    store<f64>(sums, squares);
  }
}

/** Real coefficients, on real or complex vectors. */
export function combineReal(job: usize, start: usize, end: usize, sums: usize): void {
  Combine.run(job, start, end, sums, false);
}

/** Complex coefficients, on complex vectors. */
export function combineComplex(job: usize, start: usize, end: usize, sums: usize): void {
  Combine.run(job, start, end, sums, true);
}
