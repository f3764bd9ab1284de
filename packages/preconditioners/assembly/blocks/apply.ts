// y = base + weight · D⁻¹ (z + scale · A x), for A in blocks of single or double precision. Any of
// base, D⁻¹ and z may be absent. With x = y and a triangular A, it is a substitution.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { setProduct } from "../shared/block";
import { Job, Matrix, Words } from "../shared/matrix";

/** Static methods, since only they can be marked for inlining in plain TypeScript syntax. */
export class Stored {
  /** Two neighbouring numbers of `size` bytes each, as doubles. */
  @inline static pair(address: usize, size: usize): v128 {
    return size === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(address)) : v128.load(address);
  }

  @inline static number(address: usize, size: usize): f64 {
    return size === 4
      ? f64x2.extract_lane(f64x2.promote_low_f32x4(v128.load32_zero(address)), 0)
      : load<f64>(address);
  }
}

/** `A` is a `Matrix`, or for `applySlices` its `Slices`. */
@unmanaged
export class Step extends Job {
  x: Address;
  y: Address;
  z: Address = 0;
  inverse: Address = 0;
  base: Address = 0;
  isBackward: bool = false;
  A: Address;
  isSingle: bool;
  scale: f64;
  weight: f64;
}

class Apply {
  @inline static three(at: usize, step: usize, x0: v128, x1: v128, x2: v128, size: usize): v128 {
    const sum = Lanes.addProduct(
      f64x2.mul(Stored.pair(at, size), x0),
      Stored.pair(at + step, size),
      x1,
    );
    return Lanes.addProduct(sum, Stored.pair(at + 2 * step, size), x2);
  }

  /**
   * Writes `pairs` pairs of rows of a row of blocks times `x` to `out`. A last odd row is paired
   * with whatever follows it in memory, and that lane is never used.
   */
  @inline static band(
    index: usize,
    end: usize,
    values: usize,
    height: usize,
    width: usize,
    x: usize,
    out: usize,
    pairs: i32,
    size: usize,
  ): void {
    const step = height * size;
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    for (let at = values, column = index; column < end; column += 4) {
      let known = x + 8 * width * load<usize>(column);
      const last = known + 8 * width;
      for (; known + 16 < last; known += 24, at += 3 * step) {
        const x0 = v128.load64_splat(known);
        const x1 = v128.load64_splat(known, 8);
        const x2 = v128.load64_splat(known, 16);
        first = f64x2.add(first, Apply.three(at, step, x0, x1, x2, size));
        if (pairs > 1)
          second = f64x2.add(second, Apply.three(at + 2 * size, step, x0, x1, x2, size));
        if (pairs > 2) third = f64x2.add(third, Apply.three(at + 4 * size, step, x0, x1, x2, size));
      }
      for (; known < last; known += 8, at += step) {
        const x0 = v128.load64_splat(known);
        first = Lanes.addProduct(first, Stored.pair(at, size), x0);
        if (pairs > 1) second = Lanes.addProduct(second, Stored.pair(at + 2 * size, size), x0);
        if (pairs > 2) third = Lanes.addProduct(third, Stored.pair(at + 4 * size, size), x0);
      }
    }
    v128.store(out, first);
    if (pairs > 1) v128.store(out, second, 16);
    if (pairs > 2) v128.store(out, third, 32);
  }

  /** `band` for 3×3 blocks, the commonest, with every stride a constant. */
  @inline static threeByThree(
    index: usize,
    end: usize,
    values: usize,
    x: usize,
    out: usize,
    size: usize,
  ): void {
    let first = f64x2.splat(0);
    let second = first;
    for (let at = values, column = index; column < end; column += 4, at += 9 * size) {
      const known = x + 24 * load<usize>(column);
      const x0 = v128.load64_splat(known);
      const x1 = v128.load64_splat(known, 8);
      const x2 = v128.load64_splat(known, 16);
      first = f64x2.add(first, Apply.three(at, 3 * size, x0, x1, x2, size));
      second = f64x2.add(second, Apply.three(at + 2 * size, 3 * size, x0, x1, x2, size));
    }
    v128.store(out, first);
    v128.store(out, second, 16);
  }

  @inline static blocks(
    job: Step,
    A: Matrix,
    first: usize,
    count: usize,
    sums: usize,
    size: usize,
  ): void {
    const x = job.x;
    const height = A.height;
    const width = A.width;
    const step = <usize>(job.isBackward ? -1 : 1);
    for (let left = count, i = first; left > 0; left--, i += step) {
      const k = Words.get(A.pointers, i);
      const index = A.columns + 4 * k;
      const end = A.columns + 4 * Words.get(A.pointers, i + 1);
      const values = A.values + k * height * width * size;
      if (height === 3 && width === 3) Apply.threeByThree(index, end, values, x, sums, size);
      else if (height <= 2) Apply.band(index, end, values, height, width, x, sums, 1, size);
      else if (height <= 4) Apply.band(index, end, values, height, width, x, sums, 2, size);
      else {
        for (let r: usize = 0; r < height; r += 6)
          Apply.band(index, end, values + r * size, height, width, x, sums + 8 * r, 3, size);
      }
      Apply.finish(job, i, height, sums);
    }
  }

  /** Takes node `i` from its product in `sums` to `y`. */
  @inline static finish(job: Step, i: usize, height: usize, sums: usize): void {
    const bytes: usize = 8 * height;
    const node = i * bytes;
    const y = job.y + node;
    const z = job.z;
    const inverse = job.inverse;
    const base = job.base;
    const scale = job.scale;
    const target = inverse ? sums : y;
    for (let r: usize = 0; r < bytes; r += 8) {
      store<f64>(target + r, scale * load<f64>(sums + r) + (z ? load<f64>(z + node + r) : 0));
    }
    if (!inverse) return;
    const weight = f64x2.splat(job.weight);
    for (let r: usize = 0; r < bytes; r += 16) {
      let sum = f64x2.splat(0);
      for (let c: usize = 0, at = inverse + node * height + r; c < bytes; c += 8, at += bytes) {
        sum = Lanes.addProduct(sum, v128.load(at), v128.load64_splat(sums + c));
      }
      sum = f64x2.mul(sum, weight);
      if (base) sum = f64x2.add(sum, v128.load(base + node + r));
      Lanes.write(y + r, sum, r + 8 === bytes);
    }
  }

  @inline static numbers(job: Step, A: Matrix, first: usize, count: usize, size: usize): void {
    const x = job.x;
    const y = job.y;
    const z = job.z;
    const inverse = job.inverse;
    const base = job.base;
    const scale = job.scale;
    const weight = job.weight;
    const step = <usize>(job.isBackward ? -1 : 1);
    for (let left = count, i = first; left > 0; left--, i += step) {
      const k = Words.get(A.pointers, i);
      const end = A.columns + 4 * Words.get(A.pointers, i + 1);
      let index = A.columns + 4 * k;
      let at = A.values + k * size;
      let pair = f64x2.splat(0);
      for (; index + 4 < end; index += 8, at += 2 * size) {
        const known = Lanes.gather(x, 8 * load<usize>(index), 8 * load<usize>(index, 4));
        pair = Lanes.addProduct(pair, Stored.pair(at, size), known);
      }
      let sum = Lanes.total(pair);
      if (index < end) sum += Stored.number(at, size) * load<f64>(x + 8 * load<usize>(index));
      sum *= scale;
      if (z) sum += load<f64>(z + 8 * i);
      if (inverse) sum *= weight * load<f64>(inverse + 8 * i);
      if (base) sum += load<f64>(base + 8 * i);
      store<f64>(y + 8 * i, sum);
    }
  }
}

/** Scratch: the height of a block, plus 6. */
export function applyBlocks(job: Step, start: usize, end: usize, scratch: usize): void {
  const A = changetype<Matrix>(job.A);
  const count = job.row(end) - job.row(start);
  const first = job.isBackward ? job.row(end) - 1 : job.row(start);
  switch (<u32>job.isSingle + (A.height * A.width === 1 ? 2 : 0)) {
    case 0:
      Apply.blocks(job, A, first, count, scratch, 8);
      break;
    case 1:
      Apply.blocks(job, A, first, count, scratch, 4);
      break;
    case 2:
      Apply.numbers(job, A, first, count, 8);
      break;
    default:
      Apply.numbers(job, A, first, count, 4);
  }
}

@unmanaged
class Division extends Job {
  x: Address;
  y: Address;
  inverse: Address;
  height: usize;
  weight: f64;
}

/** `y = weight · D⁻¹ x`. */
export function divide(job: Division, start: usize, end: usize, _sums: usize): void {
  const x = job.x;
  const y = job.y;
  const inverse = job.inverse;
  const n = job.height;
  const weight = job.weight;
  for (let at = n * 8 * job.row(start), last = n * 8 * job.row(end); at < last; at += 8 * n) {
    if (n === 1) {
      store<f64>(y + at, weight * load<f64>(inverse + at) * load<f64>(x + at));
      continue;
    }
    setProduct(y + at, inverse + at * n, x + at, n, n, 1);
    for (let r = y + at; r < y + at + 8 * n; r += 8) store<f64>(r, weight * load<f64>(r));
  }
}

/** `order` may be 0. A node has `height` unknowns, which are `stride` bytes apart in `outer`. */
@unmanaged
class Renumbering extends Job {
  outer: Address;
  inner: Address;
  order: Address;
  height: usize;
  stride: usize;
}

class Nodes {
  /* */
  @inline static move(job: Renumbering, start: usize, end: usize, inwards: bool): void {
    const outer = job.outer;
    const order = job.order;
    const n = job.height;
    const stride = job.stride;
    let i = job.row(start);
    let inner = job.inner + 8 * n * i;
    for (const last = job.row(end); i < last; i++) {
      let at = outer + stride * n * (order ? Words.get(order, i) : i);
      for (const stop = inner + 8 * n; inner < stop; inner += 8, at += stride) {
        if (inwards) store<f64>(inner, load<f64>(at));
        else store<f64>(at, load<f64>(inner));
      }
    }
  }
}

/** Copies a vector's nodes into the order given. */
export function gatherNodes(job: Renumbering, start: usize, end: usize, _sums: usize): void {
  Nodes.move(job, start, end, true);
}

/** Copies them back. */
export function scatterNodes(job: Renumbering, start: usize, end: usize, _sums: usize): void {
  Nodes.move(job, start, end, false);
}
