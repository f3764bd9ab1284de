// Substitution with a triangular matrix whose rows are divided by their diagonal entries:
//   yᵢ = dᵢ bᵢ − Σ tᵢⱼ yⱼ − aᵢ y_previous.
// Rows are stored in the order of the sweep. Each has in `values` dᵢ (unless `unit`), its tᵢⱼ and
// aᵢ, and in `columns` the number of its tᵢⱼ and their byte offsets in y. The neighbour aᵢ is kept
// apart so that the longest chain of dependent operations stays in a register.
//
// A chunk is one piece of the rows. Job: b, y, whether to go backward, `unit`, the pieces in the order
// of their chunks, and the number of this sweep. Its sum says whether it waited unduly long.
import { word } from "./job";
import { COMPLEX, Lanes, MIXED, REAL } from "./lanes";

/** A piece has a cache line to itself. These are the byte offsets of its words. */
const PIECE_BYTES: usize = 64;
const FIRST: usize = 0;
const STOP: usize = 4;
const VALUES: usize = 8;
const COLUMNS: usize = 12;
/** Whether the first row may need the one before. */
const CONTINUES: usize = 16;
/** The bounds of a list of the addresses of the pieces that it needs. */
const NEEDS: usize = 20;
const NEEDS_END: usize = 24;
/** The number of the last sweep that finished it. */
const DONE: usize = 28;
/** Looks at a piece after which its thread has probably lost its core. */
const PATIENCE = 1 << 19;

class Sweep {
  /** Waits for the pieces that `piece` needs, and says whether that took long. */
  @inline static wait(piece: usize, sweep: usize): bool {
    let spins: i64 = 0;
    for (let need = load<usize>(piece, NEEDS); need < load<usize>(piece, NEEDS_END); need += 4) {
      while (atomic.load<u32>(load<usize>(need), DONE) !== <u32>sweep) spins++;
    }
    return spins > PATIENCE;
  }

  @inline static run(job: usize, chunk: usize, sums: usize, mode: i32): void {
    const piece = word(job, 4) + chunk * PIECE_BYTES;
    store<f64>(sums, Sweep.wait(piece, word(job, 5)) ? 1 : 0);
    Sweep.rows(word(job, 0), word(job, 1), word(job, 2) !== 0, word(job, 3) !== 0, piece, mode);
    atomic.store<u32>(piece, <u32>word(job, 5), DONE);
  }

  @inline static rows(
    b: usize,
    y: usize,
    backward: bool,
    unit: bool,
    piece: usize,
    mode: i32,
  ): void {
    const size: usize = mode === COMPLEX ? 16 : 8;
    const entry: i32 = mode === REAL ? 8 : 16;
    const step = backward ? -entry : entry;
    const stop = load<usize>(piece, STOP);
    let at = load<usize>(piece, FIRST);
    let values = load<usize>(piece, VALUES);
    let columns = load<usize>(piece, COLUMNS);
    let previous = f64x2.splat(0);
    if (load<u32>(piece, CONTINUES)) previous = Lanes.read(y + at - step, mode === REAL);
    do {
      let sum = Lanes.read(b + at, mode === REAL);
      if (!unit) {
        sum = Lanes.scale(values, sum, mode);
        values += size;
      }
      const end = columns + (load<usize>(columns) << 2);
      // In a long row, one chain of subtractions would set the pace.
      if (mode === REAL && columns + 16 <= end) {
        let a = f64x2.splat(0);
        let c = a;
        do {
          a = Lanes.addProduct(
            a,
            v128.load(values),
            Lanes.gather(y, load<usize>(columns, 4), load<usize>(columns, 8)),
          );
          c = Lanes.addProduct(
            c,
            v128.load(values, 16),
            Lanes.gather(y, load<usize>(columns, 12), load<usize>(columns, 16)),
          );
          columns += 16;
          values += 32;
        } while (columns + 16 <= end);
        a = f64x2.add(a, c);
        sum = f64x2.sub(sum, f64x2.add(a, Lanes.swap(a)));
      }
      for (; columns < end; columns += 4, values += size) {
        const known = Lanes.read(y + load<usize>(columns, 4), mode === REAL);
        sum = f64x2.sub(sum, Lanes.scale(values, known, mode));
      }
      previous = f64x2.sub(sum, Lanes.scale(values, previous, mode));
      Lanes.write(y + at, previous, mode === REAL);
      columns += 4;
      values += size;
      at += step;
    } while (at !== stop);
  }
}

export function sweepReal(job: usize, chunk: usize, _end: usize, sums: usize): void {
  Sweep.run(job, chunk, sums, REAL);
}

export function sweepMixed(job: usize, chunk: usize, _end: usize, sums: usize): void {
  Sweep.run(job, chunk, sums, MIXED);
}

export function sweepComplex(job: usize, chunk: usize, _end: usize, sums: usize): void {
  Sweep.run(job, chunk, sums, COMPLEX);
}
