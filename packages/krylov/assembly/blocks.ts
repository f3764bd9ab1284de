// Replaces some vectors by combinations of others, which may be the same ones.

// The room for the chunk's sums is the workspace: a tile of each real input, and two for results.
import { Address, listed, tailOf } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

/** Bytes of each vector in a tile. The tiles of all inputs stay in the first cache. */
const TILE: usize = 512;

function copy(target: usize, source: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(target + at, v128.load(source + at));
  if (at < bytes) store<f64>(target + at, load<f64>(source + at));
}

/** A complex combination is the real one of `v` and `i v`. */
function copyTimesI(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(target + at, f64x2.mul(Lanes.swap(v128.load(source + at)), f64x2(-1, 1)));
}

/** Writes the combinations of the tiles with the weights `first` and `second` after the tiles. */
function combineTwo(tiles: usize, results: usize, first: usize, second: usize): void {
  for (let row: usize = 0; row < TILE; row += 64) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let at = tiles + row;
    let k: usize = 0;
    do {
      const a = v128.load64_splat(first + k);
      const b = v128.load64_splat(second + k);
      let v = v128.load(at);
      a0 = Lanes.addProduct(a0, v, a);
      b0 = Lanes.addProduct(b0, v, b);
      v = v128.load(at, 16);
      a1 = Lanes.addProduct(a1, v, a);
      b1 = Lanes.addProduct(b1, v, b);
      v = v128.load(at, 32);
      a2 = Lanes.addProduct(a2, v, a);
      b2 = Lanes.addProduct(b2, v, b);
      v = v128.load(at, 48);
      a3 = Lanes.addProduct(a3, v, a);
      b3 = Lanes.addProduct(b3, v, b);
      at += TILE;
      k += 8;
    } while (at < results);
    v128.store(at, a0);
    v128.store(at, a1, 16);
    v128.store(at, a2, 32);
    v128.store(at, a3, 48);
    v128.store(at, b0, 512);
    v128.store(at, b1, 528);
    v128.store(at, b2, 544);
    v128.store(at, b3, 560);
  }
}

/** The list of the inputs and then the outputs follows it. `shift` is log₂ of the bytes in an entry; the weights go by columns. */
@unmanaged
class Recombination {
  shift: usize;
  inputs: usize;
  outputs: usize;
  weights: Address;
}

/** outputs = inputs × weights, on real or complex vectors. */
export function recombine(job: Recombination, start: usize, end: usize, tiles: usize): void {
  const shift = job.shift;
  const inputs = job.inputs;
  const outputs = job.outputs;
  const weights = job.weights;
  const parts = shift - 2;
  const results = tiles + inputs * parts * TILE;
  const stride = inputs << shift;
  const to = end << shift;
  for (let at = start << shift; at < to; at += TILE) {
    const bytes = min(TILE, to - at);
    // Stale numbers in a short tile could be subnormal, and so slow.
    if (bytes < TILE) memory.fill(tiles, 0, results - tiles);
    for (let i: usize = 0; i < inputs; i++) {
      const tile = tiles + i * parts * TILE;
      copy(tile, listed(tailOf(job), i) + at, bytes);
      if (parts === 2) copyTimesI(tile + TILE, tile, bytes);
    }
    for (let j: usize = 0; j < outputs; j += 2) {
      const last = min(j + 1, outputs - 1);
      combineTwo(tiles, results, weights + j * stride, weights + last * stride);
      copy(listed(tailOf(job), inputs + j) + at, results, bytes);
      if (last > j) copy(listed(tailOf(job), inputs + last) + at, results + TILE, bytes);
    }
  }
}
