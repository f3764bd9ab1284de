// Each member goes through the pieces in order, and runs its own and those of members that have not
// come. It claims a piece only once that can run. So it waits only for a member that is at work, and
// a row's data stays in one core's cache from sweep to sweep.
import { Address } from "../core/job";
import { COMPLEX, MIXED, REAL } from "../core/lanes";
import { PIECE_BYTES, Piece } from "./piece";
import { rowsComplex, rowsMixed, rowsReal } from "./rows";
import { slicesReal } from "./slices";

/** Looks at a piece after which its thread has probably lost its core. */
const PATIENCE = 1 << 19;
const DONE: usize = 4;

/** `arrivals` has the `number` of the last sweep that each member came to, and `owners` the member for each piece. */
@unmanaged
class Substitution {
  b: Address;
  y: Address;
  number: u32;
  count: usize;
  pieces: Address;
  arrivals: Address;
  owners: Address;
  kind: i32;
  isBackward: bool;
  isUnit: bool;
}

function run(piece: Piece, job: Substitution): void {
  const b = job.b;
  const y = job.y;
  switch (i32(job.kind)) {
    case REAL:
      rowsReal(piece, b, y, job.isBackward, job.isUnit);
      break;
    case MIXED:
      rowsMixed(piece, b, y, job.isBackward, job.isUnit);
      break;
    case COMPLEX:
      rowsComplex(piece, b, y, job.isBackward, job.isUnit);
      break;
    default:
      slicesReal(piece, b, y);
  }
}

/** A chunk is a member. Its sum says whether it waited unduly long. */
export function sweep(job: Substitution, member: usize, _end: usize, sums: usize): void {
  const number = u32(job.number);
  const arrivals = job.arrivals;
  atomic.store<u32>(arrivals + 4 * member, number);
  store<f64>(sums, 0);
  for (let k: usize = 0; k < job.count; k++) {
    const at = job.pieces + k * PIECE_BYTES;
    const piece = changetype<Piece>(at);
    const owner = load<usize>(job.owners + 4 * k);
    if (owner !== member && atomic.load<u32>(arrivals + 4 * owner) === number) continue;
    let spins: i64 = 0;
    for (let need = piece.needs; need < piece.needsEnd; need += 4) {
      while (atomic.load<u32>(load<usize>(need), DONE) !== number) spins++;
    }
    if (spins > PATIENCE) store<f64>(sums, 1);
    if (atomic.xchg<u32>(at, number) === number) continue;
    run(piece, job);
    atomic.store<u32>(at, number, DONE);
  }
}
