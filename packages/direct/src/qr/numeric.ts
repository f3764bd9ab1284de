// The numeric phase of QR for a matrix with no fewer rows than columns, and solves with it.
import type { Field, Scalar } from "@favard/kernels";
import {
  abs,
  arithmeticOf,
  type Csr,
  diagonalCsr,
  div,
  filterCsr,
  identityOrder,
  neg,
} from "@favard/kernels/internal-data";
import { entryBytes, intsAt, kernelsOf, recordAt, withArena } from "@favard/kernels/internal-heap";
import { type LayOut, productWith, type Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { binary, Factorization } from "../generated/qr";
import { allocateInts } from "../input/heap-arrays";
import type { Input } from "../input/input";
import { computeFactor, type Demand, type Factor, pivotsOf } from "../numeric/factor";
import { traverse, upperInverseOf } from "../numeric/sweeps";
import { noScaling } from "../scaling/equilibrate";
import type { Analysis } from "../symbolic/analysis";
import { layOutProjection } from "./null-space";
import type { RowGroups } from "./symbolic";

/** `Q D U` of a matrix whose columns have been scaled and ordered. */
export interface QrFactor extends Factor {
  readonly rows: number;
  /** The row of `Qᴴ A` that holds each column's pivot, or −1 if the column was passed over. */
  readonly pivotRows: Int32Array;
  /** Whether an odd number of the reflections are not the identity. */
  readonly isOdd: boolean;
}

/** Powers of two that bring the length of each column near 1. */
function columnScales({ cols, colIndices, data, field }: Csr): Float64Array {
  const arithmetic = arithmeticOf(field);
  const [largest, squares] = [new Float64Array(cols), new Float64Array(cols)];
  for (let k = 0; k < colIndices.length; k++)
    largest[colIndices[k]] = Math.max(largest[colIndices[k]], arithmetic.abs(data, k));
  for (let k = 0; k < colIndices.length; k++)
    squares[colIndices[k]] += (arithmetic.abs(data, k) / largest[colIndices[k]]) ** 2;
  return largest.map((size, j) =>
    size > 0 ? 2 ** Math.min(1023, -Math.round(Math.log2(size) + Math.log2(squares[j]) / 2)) : 1,
  );
}

/** Factors `input`. A scaled column with no more than `negligible` left is passed over. */
function reduce(
  input: Input,
  analysis: Analysis,
  groups: RowGroups,
  demand: Demand,
  negligible: number,
): QrFactor {
  const { rows, cols, field } = input.A;
  const scales = columnScales(input.A);
  const pivotRows = allocateInts(input.arena, cols);
  const kernels = kernelsOf(binary);
  const { storage, report } = computeFactor(
    analysis,
    demand,
    field === "real" ? kernels.factorReal : kernels.factorComplex,
    (arena) => ({
      ...{ negligible, A: input.address, pivotRows, scales: arena.store(scales) },
      ...{ rowStarts: arena.store(groups.starts), rowsByColumn: arena.store(groups.rows) },
    }),
    (record) => ({
      isOdd: recordAt(Factorization, record).flips % 2 !== 0,
      pivotRows: intsAt(pivotRows, cols).slice(),
    }),
  );
  return {
    ...report,
    rows,
    analysis,
    storage,
    entry: { field, precision: "double" },
    isHermitian: false,
    rowScales: scales,
    colScales: scales,
  };
}

/** Pivots below this may be rounding errors that earlier columns have magnified. So many are looked at. */
const SUSPECT = 1e-7;
const MAX_SUSPECTS = 16;
const MAX_RETRIES = 4;

/** The largest pivot `d` of a column for which `z = U⁻¹ e` shows that `‖A z‖ = |d| ≤ tolerance ‖z‖`; or 0. */
function largestFalsePivot(factor: QrFactor, field: Field, tolerance: number): number {
  const pivots = pivotsOf(factor);
  const sizeOf = (j: number): number => abs(pivots.entry(j));
  const columns = identityOrder(factor.pivotRows.length);
  const suspects = columns
    .filter((j) => sizeOf(j) > 0 && sizeOf(j) < SUSPECT)
    .sort((i, j) => sizeOf(i) - sizeOf(j));
  if (suspects.length === 0) return 0;
  return withArena((arena) => {
    const space = new VectorSpace(arena, columns.length, field);
    const solve = upperInverseOf({ ...factor, ...noScaling(columns.length) })(space, space, false);
    const [unit, z] = space.vectors(2);
    const found = suspects.subarray(0, MAX_SUSPECTS).filter((j) => {
      arithmeticOf(field).set(space.view(unit).fill(0), j, 1);
      solve(unit, z);
      return sizeOf(j) <= tolerance * space.norm(z);
    });
    return found.length > 0 ? sizeOf(found[found.length - 1]) : 0;
  });
}

/** Factors `input`, passing over each column that is within `tolerance` of depending on those before it. */
export function factorQr(
  input: Input,
  analysis: Analysis,
  groups: RowGroups,
  demand: Demand,
  tolerance: number,
): QrFactor {
  let negligible = tolerance;
  for (let retries = 0; ; retries++) {
    const factor = reduce(input, analysis, groups, demand, negligible);
    const missed = retries < MAX_RETRIES ? largestFalsePivot(factor, input.A.field, tolerance) : 0;
    if (missed === 0) return factor;
    factor.storage.discard();
    negligible = 2 * missed;
  }
}

/** Multiplies a vector by `Qᴴ`, or by `Q`, in place. */
function layOutReflections(
  factor: QrFactor,
  space: VectorSpace,
  isAdjoint: boolean,
): (x: Vec) => void {
  const { analysis, entry } = factor;
  const kernels = kernelsOf(binary);
  const [tree, stored] = [analysis.layOut(space.arena).address, factor.storage.holdIn(space.arena)];
  const size = entryBytes(space.field);
  const kernel = entry.field === "real" ? kernels.reflectReal : kernels.reflectComplex;
  return (x) => {
    space.batch.finish();
    const job = { isAdjoint, x, size, tree, factor: stored };
    traverse(analysis, kernel, job, { address: x, bytes: size * factor.rows }, 4 * size);
  };
}

/** The pseudo-inverse of the matrix that was factored. */
export function pseudoInverseOf(factor: QrFactor): LayOut {
  const { pivotRows, rows } = factor;
  const { field } = factor.entry;
  const arithmetic = arithmeticOf(field);
  const pivots = pivotsOf(factor);
  const inverses = new Float64Array(arithmetic.width * pivotRows.length);
  for (let j = 0; j < pivotRows.length; j++)
    arithmetic.set(inverses, j, pivotRows[j] < 0 ? 0 : div(1, pivots.entry(j)));
  const selection = filterCsr(
    { ...diagonalCsr(inverses, field), cols: rows, colIndices: pivotRows },
    (_, row) => row >= 0,
  );
  const passedOver = filterCsr(
    diagonalCsr(new Float64Array(pivotRows.length).fill(1), "real"),
    (j) => pivotRows[j] < 0,
  );
  const upperInverse = upperInverseOf(factor);
  return (domain, range, adjoint) => {
    const [tall, short] = adjoint ? [range, domain] : [domain, range];
    const reflect = layOutReflections(factor, tall, !adjoint);
    const divide = productWith(selection)(domain, range, adjoint);
    const substitute = upperInverse(short, short, adjoint);
    const project =
      passedOver.colIndices.length > 0
        ? layOutProjection(upperInverse, passedOver, short)
        : undefined;
    const [copy, inner] = [domain.vector(), short.vector()];
    return (x, y) => {
      domain.copy(x, copy);
      if (adjoint) {
        project?.(copy);
        substitute(copy, inner);
        divide(inner, y);
        reflect(y);
      } else {
        reflect(copy);
        divide(copy, inner);
        substitute(inner, y);
        project?.(y);
      }
    };
  };
}

/** The determinant of a square matrix. Each reflection has the determinant −1. */
export function logDeterminantOf(factor: QrFactor): { logAbs: number; sign: Scalar } {
  const rowScales = new Float64Array(factor.rows).fill(1);
  const { logAbs, sign } = pivotsOf({ ...factor, rowScales }).logDeterminant(factor.pivotRows);
  return { logAbs, sign: factor.isOdd ? neg(sign) : sign };
}
