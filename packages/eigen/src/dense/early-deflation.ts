// Braman, Byers and Mathias, The multishift QR algorithm, part II: aggressive early deflation (2002).
// In the Schur basis of a trailing window, the one entry that ties it to the rest becomes a column,
// the spike. Its last entries are often negligible long before any subdiagonal entry is.

import type { Scalar } from "@favard/kernels";
import { abs, add, conj, mul, sub } from "@favard/kernels/internal-data";
import { type Corner, multiplyInHeap, Padded, withArena } from "@favard/kernels/internal-heap";
import { denseKernels } from "../matrix/heap-matrix";
import { writeAdjoint } from "../matrix/reflectors";
import { EPSILON } from "../scaling";
import { wilkinsonShift } from "./blocks";
import { condenseSquare } from "./condense";
import { HessenbergPair, type Shifts, SPARE } from "./hessenberg-pair";

/** What a window has shown. */
export interface Findings {
  /** The eigenvalues at its end that have been split off. */
  readonly deflated: number;
  /** Its other eigenvalues, from the last up. */
  readonly shifts: readonly Shifts[];
}

function copy(to: Corner, from: Corner, bytes: number, cols: number): void {
  denseKernels().copyBlock({
    to: to.address,
    toStride: to.stride,
    from: from.address,
    stride: from.stride,
    bytes,
    cols,
  });
}

/** The first row of the diagonal block of `T` that ends at row `k`. */
function blockStart(T: Padded, k: number): number {
  return abs(T.get(k, k - 1)) === 0 ? k : k - 1;
}

/** The eigenvalues in rows 1 to `last` of a Schur form, in pairs. */
function shiftsOf(T: Padded, last: number): Shifts[] {
  const shifts: Shifts[] = [];
  let single: Scalar | undefined;
  for (let k = last; k > 0; k = blockStart(T, k) - 1) {
    const d = T.get(k, k);
    if (blockStart(T, k) < k) {
      const a = T.get(k - 1, k - 1);
      const near = wilkinsonShift(a, T.get(k - 1, k), T.get(k, k - 1), d);
      shifts.push([near, sub(add(a, d), near)]);
    } else if (single === undefined) single = d;
    else {
      shifts.push([single, d]);
      single = undefined;
    }
  }
  return shifts;
}

/** The last row of the Schur form `T` whose block the spike still ties to the rest, or 0. */
function lastTied(T: Padded, size: number, spike: (k: number) => Scalar, floor: number): number {
  let k = size;
  for (; k > 0; k = blockStart(T, k) - 1) {
    const j = blockStart(T, k);
    const modulus = (row: number, col: number): number => abs(T.get(row, col));
    const value =
      Math.min(modulus(j, j), modulus(k, k)) +
      (j < k ? Math.sqrt(modulus(j, k)) * Math.sqrt(modulus(k, j)) : 0);
    if (!(Math.max(abs(spike(j)), abs(spike(k))) <= Math.max(floor, EPSILON * value))) break;
  }
  return k;
}

/** Carries the window's change of basis `Z`, of order `size` from entry (1, 1), to the rest of the pair. */
function spread(
  { n, H, Q }: HessenbergPair,
  lo: number,
  top: number,
  size: number,
  Z: Padded,
): void {
  const { arena, field, width } = Z;
  const columns = new Padded(arena, n, size, field);
  const mixColumns = (A: Padded, first: number, end: number): void => {
    multiplyInHeap(
      field,
      [end - first, size, size],
      columns,
      "=",
      A.from(first, top),
      Z.from(1, 1),
    );
    copy(A.from(first, top), columns, 8 * width * (end - first), size);
  };
  mixColumns(H, Q ? 0 : lo, top);
  if (!Q) return;
  mixColumns(Q, 0, n);
  const end = top + size;
  const [adjoint, rows] = [size, n - end].map((cols) => new Padded(arena, size, cols, field));
  writeAdjoint(adjoint, Z.from(1, 1));
  multiplyInHeap(field, [size, n - end, size], rows, "=", adjoint, H.from(top, end));
  copy(H.from(top, end), rows, 8 * width * size, n - end);
}

/** Examines the last `size` rows of the longer block from `lo` to `hi`. `iterate` finds a Schur form. */
export function deflateEarly(
  pair: HessenbergPair,
  [lo, hi]: readonly [number, number],
  size: number,
  floor: number,
  iterate: (window: HessenbergPair) => void,
): Findings {
  const { H } = pair;
  const top = hi + 1 - size;
  return withArena((arena) => {
    // Row and column 0 are kept for the spike.
    const order = size + 1;
    const [T, Z] = [0, 1].map(() => new Padded(arena, order + SPARE, order + SPARE, H.field));
    copy(T.from(1, 1), H.from(top, top), 8 * H.width * size, size);
    for (let k = 0; k < order; k++) Z.set(k, k, 1);
    iterate(new HessenbergPair(order, T, Z));
    const tie = H.get(top, top - 1);
    const spike = (k: number): Scalar => mul(tie, conj(Z.get(1, k)));
    const tied = lastTied(T, size, spike, floor);
    const shifts = shiftsOf(T, tied);
    if (tied < size) {
      for (let k = 1; k <= tied; k++) T.set(k, 0, spike(k));
      condenseSquare(arena, "hessenberg", T, order).multiplyFromRight(Z, order);
      copy(H.from(top, top - 1), T.from(1, 0), 8 * H.width * size, order);
      spread(pair, lo, top, size, Z);
    }
    return { deflated: size - tied, shifts };
  });
}
