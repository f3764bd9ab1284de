// Solves with a flat factor of entries `S`, on vectors of entries `R`.
import { Ints } from "@favard/kernels/assembly/core/arrays";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { Flat } from "./eliminate";

/** What a solve applies. `Task` has the same numbers. */
const INVERSE = 0;
const ADJOINT = 1;
/** For a symmetric factor: `U⁻¹` alone, from the order of the steps to that of the unknowns. Its adjoint follows. */
const UPPER = 2;

class Line {
  /** `from` less the entries from `p` to `end` times their places in `x`. */
  @inline static lessProducts<S, R>(
    from: v128,
    values: usize,
    columns: Ints,
    p: i32,
    end: i32,
    x: usize,
  ): v128 {
    if (isVector<R>()) {
      for (; p < end; p++) {
        const term = Num.mul<S>(
          v128.load(Num.at<R>(x, columns[p])),
          Num.read<S>(Num.at<S>(values, p)),
        );
        from = f64x2.sub(from, term);
      }
      return from;
    }
    let first = f64x2.extract_lane(from, 0);
    let second: f64 = 0;
    let value = Num.at<S>(values, p);
    let column = columns.address(p);
    const last = columns.address(end);
    for (; column + 4 < last; column += 8, value += 16) {
      first -= load<f64>(value) * load<f64>(Num.at<R>(x, load<i32>(column)));
      second -= load<f64>(value, 8) * load<f64>(Num.at<R>(x, load<i32>(column, 4)));
    }
    if (column < last) first -= load<f64>(value) * load<f64>(Num.at<R>(x, load<i32>(column)));
    return f64x2.splat(first + second);
  }

  /** Subtracts those entries, times `factor`, from their places in `x`. */
  @inline static scatter<S, R>(
    factor: v128,
    values: usize,
    columns: Ints,
    p: i32,
    end: i32,
    x: usize,
  ): void {
    if (isVector<R>()) {
      for (; p < end; p++) {
        const to = Num.at<R>(x, columns[p]);
        v128.store(
          to,
          f64x2.sub(v128.load(to), Num.mul<S>(factor, Num.read<S>(Num.at<S>(values, p)))),
        );
      }
      return;
    }
    let value = Num.at<S>(values, p);
    let column = columns.address(p);
    const last = columns.address(end);
    for (; column + 4 < last; column += 8, value += 16) {
      const first = usize(load<i32>(column)) << 3;
      const second = usize(load<i32>(column, 4)) << 3;
      const terms = f64x2.mul(v128.load(value), factor);
      Lanes.scatter(x, first, second, f64x2.sub(Lanes.gather(x, first, second), terms));
    }
    if (column >= last) return;
    const to = Num.at<R>(x, load<i32>(column));
    store<f64>(to, load<f64>(to) - load<f64>(value) * f64x2.extract_lane(factor, 0));
  }

  /** `x ← U⁻¹ x`, in the rows from `first` to `end`. */
  @inline static backward<S, R>(flat: Flat, first: i32, end: i32): void {
    const x = flat.work;
    const starts = flat.shape.upperStarts;
    const ends = flat.upperEnds;
    const columns = flat.shape.upperColumns;
    for (let k = end - 2; k >= first; k--) {
      const own = Num.at<R>(x, k);
      Num.write<R>(
        own,
        Line.lessProducts<S, R>(Num.read<R>(own), flat.upper, columns, starts[k], ends[k], x),
      );
    }
  }

  /** `x ← U⁻ᵀ x` there, and then if asked `x ← D⁻¹ x`, of `x` or of its conjugate. */
  @inline static forward<S, R>(
    flat: Flat,
    first: i32,
    end: i32,
    divides: bool,
    conjugates: bool,
  ): void {
    const x = flat.work;
    const starts = flat.shape.upperStarts;
    const ends = flat.upperEnds;
    const columns = flat.shape.upperColumns;
    for (let k = first; k < end; k++) {
      const own = Num.read<R>(Num.at<R>(x, k));
      Line.scatter<S, R>(own, flat.upper, columns, starts[k], ends[k], x);
      if (!divides) continue;
      const inverse = Num.read<S>(Num.at<S>(flat.inverses, k));
      Num.write<R>(Num.at<R>(x, k), Num.mul<S>(Num.conj<S>(own, conjugates), inverse));
    }
  }

  @inline static read<S, R>(flat: Flat, b: usize, order: Ints, conjugates: bool): void {
    for (let k = 0, n = flat.shape.order; k < n; k++)
      Num.write<R>(
        Num.at<R>(flat.work, k),
        Num.conj<S>(Num.read<R>(Num.at<R>(b, order[k])), conjugates),
      );
  }

  @inline static write<S, R>(flat: Flat, x: usize, order: Ints, conjugates: bool): void {
    for (let k = 0, n = flat.shape.order; k < n; k++)
      Num.write<R>(
        Num.at<R>(x, order[k]),
        Num.conj<S>(Num.read<R>(Num.at<R>(flat.work, k)), conjugates),
      );
  }
}

function solveLu<S, R>(flat: Flat, b: usize, x: usize): void {
  const shape = flat.shape;
  const starts = shape.lowerStarts;
  const work = flat.work;
  for (let block = 0, first = 0; first < shape.order; block++) {
    const end = shape.blockEnds[block];
    for (let k = first; k < end; k++) {
      const given = Num.read<R>(Num.at<R>(b, shape.rowOrder[k]));
      const rest = Line.lessProducts<S, R>(
        given,
        flat.lower,
        shape.lowerColumns,
        starts[k],
        starts[k + 1],
        work,
      );
      Num.write<R>(Num.at<R>(work, k), Num.mul<S>(rest, Num.read<S>(Num.at<S>(flat.inverses, k))));
    }
    Line.backward<S, R>(flat, first, end);
    first = end;
  }
  Line.write<S, R>(flat, x, shape.unknowns, false);
}

/** `Aᴴ x = b` is `Aᵀ x̄ = b̄`. The entries that tie a block to earlier ones act on those alone. */
function solveLuAdjoint<S, R>(flat: Flat, b: usize, x: usize): void {
  const shape = flat.shape;
  const starts = shape.lowerStarts;
  let block = 0;
  while (shape.blockEnds[block] < shape.order) block++;
  Line.read<S, R>(flat, b, shape.unknowns, true);
  for (; block >= 0; block--) {
    const first = block === 0 ? 0 : shape.blockEnds[block - 1];
    Line.forward<S, R>(flat, first, shape.blockEnds[block], false, false);
    for (let k = shape.blockEnds[block] - 1; k >= first; k--) {
      const own = Num.mul<S>(
        Num.read<R>(Num.at<R>(flat.work, k)),
        Num.read<S>(Num.at<S>(flat.inverses, k)),
      );
      Num.write<R>(Num.at<R>(flat.work, k), own);
      Line.scatter<S, R>(own, flat.lower, shape.lowerColumns, starts[k], starts[k + 1], flat.work);
    }
  }
  Line.write<S, R>(flat, x, shape.rowOrder, true);
}

/** Applies the inverses of the 2×2 blocks of a Hermitian `D`. */
function divideByPairs<S, R>(flat: Flat): void {
  for (let k = 0; k + 1 < flat.shape.order; k++) {
    const b = Num.read<S>(Num.at<S>(flat.couplings, k));
    if (Num.size<S>(b) === 0) continue;
    const a = load<f64>(Num.at<S>(flat.pivots, k));
    const c = load<f64>(Num.at<S>(flat.pivots, k + 1));
    const determinant = f64x2.splat(a * c - Num.real<S>(Num.mul<S>(b, Num.conj<S>(b))));
    const at = Num.at<R>(flat.work, k);
    const x = Num.read<R>(at);
    const y = Num.read<R>(at + sizeof<R>());
    const first = f64x2.sub(f64x2.mul(x, f64x2.splat(c)), Num.mul<S>(y, b));
    const second = f64x2.sub(f64x2.mul(y, f64x2.splat(a)), Num.mul<S>(x, Num.conj<S>(b)));
    Num.write<R>(at, f64x2.div(first, determinant));
    Num.write<R>(at + sizeof<R>(), f64x2.div(second, determinant));
  }
}

/** Only `U⁻ᵀ` is at hand, so `U⁻ᴴ` is applied to the conjugate of the vector. */
function solveSymmetric<S, R>(flat: Flat, b: usize, x: usize, task: i32): void {
  const n = flat.shape.order;
  const order = flat.shape.unknowns;
  const isFlipped = task === ADJOINT && !flat.isHermitian;
  if (task === UPPER) memory.copy(flat.work, b, usize(n) * sizeof<R>());
  else {
    Line.read<S, R>(flat, b, order, flat.isHermitian || isFlipped);
    Line.forward<S, R>(flat, 0, n, task < UPPER, flat.isHermitian);
    if (flat.couplings !== 0) divideByPairs<S, R>(flat);
  }
  if (task > UPPER) {
    for (let k = 0; k < n; k++)
      Num.write<R>(Num.at<R>(x, k), Num.conj<S>(Num.read<R>(Num.at<R>(flat.work, k))));
    return;
  }
  Line.backward<S, R>(flat, 0, n);
  Line.write<S, R>(flat, x, order, isFlipped);
}

/** Writes to `x`, which may be `b`, what `task` makes of `b`. */
export function substitute<S, R>(flat: Flat, b: usize, x: usize, task: i32): void {
  if (flat.shape.isSymmetric) solveSymmetric<S, R>(flat, b, x, task);
  else if (task === INVERSE) solveLu<S, R>(flat, b, x);
  else solveLuAdjoint<S, R>(flat, b, x);
}
