// Zero pivots that rounding has hidden. A pivot is `yᵀ A z`, where `L⁻ᵀ` and `U⁻¹` give `y` and `z`. It is
// lost if it is no larger than the rounding errors of that sum, which does not depend on any scaling.

import { DenseMatrix } from "@favard/kernels";
import { arithmeticOf, type Csr, invertPermutation, randomAt } from "@favard/kernels/internal-data";
import { doublesAt, entryBytes, withArena } from "@favard/kernels/internal-heap";
import type { Input } from "../input/input";
import type { Parts } from "../result/parts";
import type { Analysis } from "../symbolic/analysis";
import { type Eliminated, eliminate, type Rules } from "./eliminate";
import { pivotsOf } from "./factor";
import { frontParts } from "./parts";
import { Flag, layOutSweeps } from "./sweeps";

/** Pivots are examined from the smallest up, until so many in a row are sound, or so many are lost. */
const SOUND = 8;
const MOST_LOST = 256;
/** The next factorisation takes for zero what is at most this many times a lost pivot. It is tried so often. */
const MARGIN = 16;
const ROUNDS = 8;

/** No larger pivot of a scaled matrix of this order is doubted. The null vectors of a fine mesh are long, and gather much. */
export function doubtfulPivot(order: number): number {
  return Math.min(1e-4, 256 * Number.EPSILON * order ** 3);
}

/** Whether one solve shows the scaled matrix to be anywhere near singular. */
export function seemsSingular(parts: Parts, { entry, rowScales, colScales }: Rules): boolean {
  const n = rowScales.length;
  const arithmetic = arithmeticOf(entry.field);
  const B = DenseMatrix.zeros(n, 1, entry.field);
  for (let i = 0; i < n; i++) B.data[arithmetic.width * i] = (randomAt(1, i) - 0.5) / rowScales[i];
  const { data } = (parts.solveAny ?? parts.solveColumns)(B, false);
  const growth = colScales.reduce(
    (sum, scale, i) => sum + (arithmetic.abs(data, i) / scale) ** 2,
    0,
  );
  return !(Math.sqrt(growth) * Number.EPSILON < 1e-5);
}

/** The rounding errors of `yᵀ A z`, from the moduli of the vectors: those that add up, and those that fall at random. */
function roundingOf(
  { rows, rowPointers, colIndices, data, field }: Csr,
  y: Float64Array,
  z: Float64Array,
): number {
  const arithmetic = arithmeticOf(field);
  let [sum, squares] = [0, 0];
  for (let i = 0; i < rows; i++) {
    if (y[i] === 0) continue;
    let terms = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
      terms += arithmetic.abs(data, k) * z[colIndices[k]];
    sum += y[i] * terms;
    squares += (y[i] * terms) ** 2;
  }
  return Number.EPSILON * (sum / 4 + 4 * Math.sqrt(squares));
}

/** The size of each lost pivot, by its column of the tree. */
function findLost(A: Csr, factor: Eliminated): Map<number, number> {
  const { analysis, rules, rowOrder } = factor;
  const n = analysis.order;
  const pivots = pivotsOf(factor);
  const doubtful = pivots.smallest(doubtfulPivot(n));
  const lost = new Map<number, number>();
  if (doubtful.length === 0 || !seemsSingular(frontParts(factor, "replace", false), rules))
    return lost;
  const columnOf = invertPermutation(analysis.unknowns());
  const rowOf = rowOrder ? invertPermutation(rowOrder) : columnOf;
  const arithmetic = arithmeticOf(A.field);
  withArena((arena) => {
    const half = layOutSweeps(factor, arena, A.field);
    const [inner, outer] = [0, 1].map(() => arena.allocate(entryBytes(A.field) * n));
    function moduliOf(flags: number, place: number): Float64Array {
      doublesAt(inner, arithmetic.width * n).fill(0)[arithmetic.width * place] = 1;
      half(Flag.Backward | flags, outer, inner);
      const data = doublesAt(outer, arithmetic.width * n);
      return new Float64Array(n).map((_, i) => arithmetic.abs(data, i));
    }
    let sound = 0;
    for (const { step, size } of doubtful) {
      const column = columnOf[pivots.columns[step]];
      const z = moduliOf(0, column);
      const y = rules.name === "sparseLu" ? moduliOf(Flag.Transposed, rowOf[pivots.rows[step]]) : z;
      sound = size <= roundingOf(A, y, z) ? 0 : sound + 1;
      if (sound === 0) lost.set(column, size);
      if (sound === SOUND || lost.size === MOST_LOST) return;
    }
  });
  return lost;
}

/** `eliminate`, again and again until no pivot but the zero ones is lost in rounding. */
export function eliminateWarily(
  input: Input,
  analysis: Analysis,
  rules: Rules,
  keepsRoom: boolean,
): Eliminated {
  let factor = eliminate(input, analysis, rules, keepsRoom);
  for (let round = 0; round < ROUNDS; round++) {
    const lost = findLost(input.A, factor);
    if (lost.size === 0) break;
    const floors = factor.rules.floors ?? new Float64Array(analysis.order);
    for (const [column, size] of lost) floors[column] = MARGIN * Math.max(size, floors[column]);
    factor.storage.discard();
    factor = eliminate(input, analysis, { ...rules, floors }, keepsRoom);
  }
  return factor;
}
