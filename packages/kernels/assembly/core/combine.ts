// out = Σ cⱼ vⱼ, and the sum of the squares of out.

import { Address, tailOf } from "./job";
import { Lanes } from "./lanes";

/** Its terms follow it. Only the first may be `out` itself. */
@unmanaged
class Combination {
  /** log₂ of the bytes in an entry. */
  shift: usize;
  out: Address;
  count: usize;
}

/** A vector and its coefficient. The last two fields are loaded together. */
@unmanaged
class Term {
  vector: Address;
  re: f64;
  negatedIm: f64;
  im: f64;

  @inline static at(first: usize, index: usize): Term {
    return changetype<Term>(first + index * TERM_BYTES);
  }

  @inline reals(): v128 {
    return v128.load64_splat(changetype<usize>(this), offsetof<Term>("re"));
  }

  @inline imaginaries(): v128 {
    return v128.load(changetype<usize>(this), offsetof<Term>("negatedIm"));
  }
}

const TERM_BYTES: usize = offsetof<Term>();
/** Terms added to the running result in one pass; more would not fit in registers. */
const REAL_GROUP: usize = 4;
const COMPLEX_GROUP: usize = 3;

class Combine {
  /** `c x`, where `im` holds (−Im c, Im c). */
  @inline static term(re: v128, im: v128, x: v128, complex: bool): v128 {
    const product = f64x2.mul(re, x);
    return complex ? Lanes.addProduct(product, im, Lanes.swap(x)) : product;
  }

  /** Two doubles of the term at `term`, or one in the tail of a loop. */
  @inline static termAt(term: usize, at: usize, single: bool, complex: bool): v128 {
    return Combine.term(
      Term.at(term, 0).reals(),
      Term.at(term, 0).imaginaries(),
      Lanes.read(Term.at(term, 0).vector + at, single),
      complex,
    );
  }

  /**
   * Over the bytes `from` to `to`, out = the `count` terms at `rest` plus the term at `lead`, or
   * plus out itself if it `continues`.
   */
  @inline static pass(
    out: usize,
    lead: usize,
    continues: bool,
    rest: usize,
    count: i32,
    from: usize,
    to: usize,
    complex: bool,
  ): f64 {
    const v0 = continues ? out : Term.at(lead, 0).vector;
    const v1 = Term.at(rest, 0).vector;
    const v2 = Term.at(rest, 1).vector;
    const v3 = Term.at(rest, 2).vector;
    const v4 = Term.at(rest, 3).vector;
    const re0 = Term.at(lead, 0).reals();
    const re1 = Term.at(rest, 0).reals();
    const re2 = Term.at(rest, 1).reals();
    const re3 = Term.at(rest, 2).reals();
    const re4 = Term.at(rest, 3).reals();
    const im0 = Term.at(lead, 0).imaginaries();
    const im1 = Term.at(rest, 0).imaginaries();
    const im2 = Term.at(rest, 1).imaginaries();
    const im3 = Term.at(rest, 2).imaginaries();
    // V8 loads all the operands of a loop's body first, so only a light body can take two lanes.
    const isDoubled = count <= (complex ? 1 : 2);
    const step: usize = isDoubled ? 32 : 16;
    let squaresA = f64x2.splat(0);
    let squaresB = squaresA;
    let at = from;
    for (; at + step <= to; at += step) {
      let a = v128.load(v0 + at);
      if (!continues) a = Combine.term(re0, im0, a, complex);
      if (count > 0) a = f64x2.add(a, Combine.term(re1, im1, v128.load(v1 + at), complex));
      if (count > 1) a = f64x2.add(a, Combine.term(re2, im2, v128.load(v2 + at), complex));
      if (count > 2) a = f64x2.add(a, Combine.term(re3, im3, v128.load(v3 + at), complex));
      if (count > 3) a = Lanes.addProduct(a, re4, v128.load(v4 + at));
      v128.store(out + at, a);
      squaresA = Lanes.addProduct(squaresA, a, a);
      if (!isDoubled) continue;
      let b = v128.load(v0 + at, 16);
      if (!continues) b = Combine.term(re0, im0, b, complex);
      if (count > 0) b = f64x2.add(b, Combine.term(re1, im1, v128.load(v1 + at, 16), complex));
      if (count > 1) b = Lanes.addProduct(b, re2, v128.load(v2 + at, 16));
      v128.store(out + at, b, 16);
      squaresB = Lanes.addProduct(squaresB, b, b);
    }
    for (; at < to; at += complex ? 16 : 8) {
      let a = continues
        ? Lanes.read(out + at, !complex)
        : Combine.termAt(lead, at, !complex, complex);
      for (let term = rest; term < rest + count * TERM_BYTES; term += TERM_BYTES) {
        a = f64x2.add(a, Combine.termAt(term, at, !complex, complex));
      }
      Lanes.write(out + at, a, !complex);
      squaresA = Lanes.addProduct(squaresA, a, a);
    }
    return Lanes.total(f64x2.add(squaresA, squaresB));
  }

  @inline static group(
    out: usize,
    lead: usize,
    continues: bool,
    rest: usize,
    count: usize,
    from: usize,
    to: usize,
    complex: bool,
  ): f64 {
    switch (<i32>count) {
      case 0:
        return Combine.pass(out, lead, continues, rest, 0, from, to, complex);
      case 1:
        return Combine.pass(out, lead, continues, rest, 1, from, to, complex);
      case 2:
        return Combine.pass(out, lead, continues, rest, 2, from, to, complex);
      case 3:
        return Combine.pass(out, lead, continues, rest, 3, from, to, complex);
      default:
        return complex ? 0 : Combine.pass(out, lead, continues, rest, 4, from, to, false);
    }
  }

  @inline static run(job: Combination, start: usize, end: usize, sums: usize, complex: bool): void {
    const from = start << job.shift;
    const to = end << job.shift;
    const out = job.out;
    const lead = tailOf(job);
    const most = complex ? COMPLEX_GROUP : REAL_GROUP;
    let left = job.count - 1;
    let rest = lead + TERM_BYTES;
    let squares: f64 = 0;
    // Most updates add to out, and need not multiply it.
    if (
      left === 0 ||
      Term.at(lead, 0).vector !== out ||
      Term.at(lead, 0).re !== 1 ||
      Term.at(lead, 0).im !== 0
    ) {
      const count = min(left, most);
      squares = Combine.group(out, lead, false, rest, count, from, to, complex);
      rest += count * TERM_BYTES;
      left -= count;
    }
    while (left > 0) {
      const count = min(left, most);
      squares = Combine.group(out, lead, true, rest, count, from, to, complex);
      rest += count * TERM_BYTES;
      left -= count;
    }
    store<f64>(sums, squares);
  }
}

/** Real coefficients, on real or complex vectors. */
export function combineReal(job: Combination, start: usize, end: usize, sums: usize): void {
  Combine.run(job, start, end, sums, false);
}

/** Complex coefficients, on complex vectors. */
export function combineComplex(job: Combination, start: usize, end: usize, sums: usize): void {
  Combine.run(job, start, end, sums, true);
}
