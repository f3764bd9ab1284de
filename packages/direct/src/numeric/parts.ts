// A factor by fronts, as the public object needs it.

import { type DenseMatrix, FactorizationError, norm } from "@favard/kernels";
import { arithmeticOf, invertPermutation } from "@favard/kernels/internal-data";
import { doublesAt, entryBytes, withArena } from "@favard/kernels/internal-heap";
import { inSequence } from "@favard/kernels/internal-spaces";
import type { ColumnSource } from "../columns/store";
import { Unpacking } from "../generated/columns";
import { allocateInts, gather } from "../input/heap-arrays";
import type { Parts } from "../result/parts";
import { inverseRoots, type Pivots } from "../result/pivots";
import { type Eliminated, epsilonOf } from "./eliminate";
import { pivotsOf } from "./factor";
import { frontStepper } from "./refill";
import { BLOCK_BYTES, halvesOf, inverseOf, layOutSweeps, upperInverseOf } from "./sweeps";

/** Overwrites `B` with the solutions, a few columns at a time. */
function solveInPlace(factor: Eliminated, B: DenseMatrix, adjoint: boolean): DenseMatrix {
  return withArena((arena) => {
    const size = entryBytes(B.field);
    const most = Math.min(B.cols, BLOCK_BYTES / size);
    const half = layOutSweeps(factor, arena, B.field);
    const [forward, backward] = halvesOf(factor, adjoint);
    const outer = arena.allocate(size * most * B.rows);
    // A group that is not full still sweeps whole rows, which must hold no NaN.
    const inner = arena.zeros((most > 1 ? BLOCK_BYTES : size) * B.rows);
    const height = (size / 8) * B.rows;
    for (let first = 0; first < B.cols; first += most) {
      const count = Math.min(most, B.cols - first);
      const columns = B.data.subarray(first * height, (first + count) * height);
      doublesAt(outer, columns.length).set(columns);
      half(forward, outer, inner, count);
      half(backward, outer, inner, count);
      columns.set(doublesAt(outer, columns.length));
    }
    return B;
  });
}

/** No equation of a singular system may miss by more than this share of `b`, however uncertain its pivot. */
const SLIGHT = 1e-3;

/** The length of each column of `B`, with its rows scaled. */
function loadsOf({ rowScales }: Eliminated, B: DenseMatrix): Float64Array {
  const arithmetic = arithmeticOf(B.field);
  return new Float64Array(B.cols).map((_, j) =>
    norm(rowScales.map((scale, i) => scale * arithmetic.abs(B.data, j * B.rows + i))),
  );
}

/** Throws unless `X` solves the singular system: a replaced pivot's unknown is what its equation misses. */
function checkInRange(
  name: string,
  factor: Eliminated,
  X: DenseMatrix,
  unknowns: readonly number[],
  loads: Float64Array,
): void {
  const arithmetic = arithmeticOf(X.field);
  const lost = factor.rules.floors?.reduce((a, b) => Math.max(a, b)) ?? 0;
  for (let column = 0; column < X.cols; column++) {
    const sizeOf = (i: number): number =>
      arithmetic.abs(X.data, column * X.rows + i) / factor.colScales[i];
    let largest = 0;
    for (let i = 0; i < X.rows; i++) largest = Math.max(largest, sizeOf(i));
    // An equation whose pivot was lost in rounding is uncertain by as much, so long as that is small beside `b`.
    const uncertain = Math.min(lost * largest, SLIGHT * loads[column]);
    const allowed = Math.max(Math.sqrt(epsilonOf(factor.entry)) * largest, uncertain);
    const row = unknowns.find((i) => sizeOf(i) > allowed);
    if (row === undefined) continue;
    const cause = `the matrix is singular, with a zero pivot in row ${row}, and b is not in its range`;
    throw new FactorizationError(`${name}: ${cause}`, row);
  }
}

/** The symmetric `factor`, which has `nnz` entries and pivots on `unknowns` in turn, as a source of columns. */
function columnsOf(factor: Eliminated, unknowns: Int32Array, nnz: number): ColumnSource {
  const { analysis, entry, isHermitian } = factor;
  return {
    ...{ field: entry.field, isHermitian, unknowns, entries: nnz - analysis.order },
    copyTo: ({ unpack }, columns) =>
      withArena((arena) => {
        const unpacking = arena.record(Unpacking, {
          ...{
            columns,
            tree: analysis.layOut(arena).address,
            factor: factor.storage.holdIn(arena),
          },
          stepOf: arena.store(gather(invertPermutation(unknowns), analysis.unknowns())),
          scales: arena.store(gather(factor.colScales, unknowns)),
          steps: allocateInts(arena, analysis.order),
          places: allocateInts(arena, analysis.order),
        });
        unpack({ unpacking, isSingle: entry.precision === "single" });
      }),
  };
}

/** The parts for `factor`. `zeroPivots` is the caller's option, and only one that `hasRoom` can be refilled. */
export function frontParts(
  factor: Eliminated,
  zeroPivots: "throw" | "replace" | undefined,
  hasRoom: boolean,
): Parts {
  const { name } = factor.rules;
  let known: Pivots | undefined;
  const pivots = (): Pivots => (known ??= pivotsOf(factor));
  const zeros = (side: "rows" | "columns"): number[] =>
    factor.zeroPivots === 0
      ? []
      : pivots()
          .zeros()
          .map((k) => pivots()[side][k]);
  if (factor.zeroPivots > 0 && zeroPivots === "throw") {
    const [row] = zeros("rows");
    factor.storage.discard();
    throw new FactorizationError(`${name}: the matrix is singular: zero pivot in row ${row}`, row);
  }
  function onStep(nnz: number): void {
    parts.nnz = nnz;
    known = undefined;
  }
  const parts: Parts = {
    name,
    nnz: factor.nnz,
    replacedPivots: factor.zeroPivots,
    layOut: inverseOf(factor),
    inverseFactor:
      name === "sparseCholesky"
        ? inSequence(inverseRoots(pivots), upperInverseOf(factor))
        : undefined,
    solveColumns(B, adjoint) {
      const loads = factor.zeroPivots > 0 && !zeroPivots ? loadsOf(factor, B) : undefined;
      const X = solveInPlace(factor, B, adjoint);
      if (loads) checkInRange(name, factor, X, zeros("columns"), loads);
      return X;
    },
    inertia: () => (factor.isHermitian ? pivots().inertia() : undefined),
    logDeterminant: (skipsZeros) => pivots().logDeterminant(undefined, skipsZeros),
    solveAny: (B, adjoint) => solveInPlace(factor, B, adjoint),
    columns: name === "sparseLu" ? undefined : () => columnsOf(factor, pivots().columns, parts.nnz),
    zeroPivots: () => ({ rows: zeros("rows"), columns: zeros("columns") }),
    stepper: (A) => (hasRoom ? frontStepper(factor, A, onStep) : undefined),
    discard: () => factor.storage.discard(),
  };
  return parts;
}
