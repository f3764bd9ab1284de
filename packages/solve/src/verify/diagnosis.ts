// What a solve says when it has not met its tolerance.
import type { Vector } from "@favard/kernels";
import { arithmeticOf, dataOf, fieldOf } from "@favard/kernels/internal-data";

/** So many unknowns or equations are named. */
const NAMED = 4;

/** A list is cut short after so many. */
const LISTED = 12;

/** Such as "rows 1, 4 and 9". */
export function listed(noun: string, places: readonly number[]): string {
  if (places.length === 1) return `${noun} ${places[0]}`;
  const shown = Math.min(places.length - 1, LISTED);
  const last = shown === places.length - 1 ? places[shown] : `${places.length - shown} more`;
  return `${noun}s ${places.slice(0, shown).join(", ")} and ${last}`;
}

/** Says that these `rows` of the constraints cannot hold with the `fixed` unknowns, and that so many `others` fail too. */
export function describeConflict(
  rows: readonly number[],
  fixed: readonly number[],
  others: number,
): string {
  const subject = `${listed("row", rows)} of the constraints`;
  const verb = rows.length === 1 ? "contradicts" : "contradict";
  let object = rows.length === 1 ? "itself, as it has a value and no entries" : "each other";
  if (fixed.length > 0) object = `the fixed ${listed("unknown", fixed)}`;
  return `${subject} ${verb} ${object}${others > 0 ? `; further rows that cannot be met: ${others}` : ""}`;
}

/** A few of the places where `v` is largest. */
function largestPlaces(v: Vector): number[] {
  const arithmetic = arithmeticOf(fieldOf(v));
  const sizeOf = (i: number): number => arithmetic.abs(dataOf(v), i);
  let places: number[] = [];
  for (let i = 0; i < v.length; i++) {
    if (places.length === NAMED && sizeOf(i) <= 1.001 * sizeOf(places[NAMED - 1])) continue;
    places = [...places, i].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, NAMED);
  }
  return places.filter((i) => sizeOf(i) >= sizeOf(places[0]) / 100).sort((a, b) => a - b);
}

/** What is known of a system that has no solution. */
export interface Inconsistency {
  /** The residual of the least-squares solution, and its share of `b`. */
  readonly outside: Vector;
  readonly share: number;
  /** For a Hermitian matrix, that residual is also a motion that nothing resists. */
  readonly isHermitian: boolean;
  /** Whether `outside` is only one process's part. */
  readonly isPart?: boolean;
  /** Whether a row has the look of a constraint: some entries, and none on the diagonal. */
  isConstraint?(row: number): boolean;
  readonly emptyRow?: number;
  readonly structuralRank?: number;
}

/** Names the cause, and the share of `b` outside the range. */
export function describeInconsistency({
  outside,
  share,
  isHermitian,
  isPart,
  isConstraint,
  emptyRow,
  structuralRank,
}: Inconsistency): string {
  let kind = "singular";
  if (structuralRank !== undefined && structuralRank < outside.length)
    kind = `structurally singular, of rank at most ${structuralRank} of ${outside.length},`;
  if (emptyRow !== undefined) kind = `structurally singular, as row ${emptyRow} is zero,`;
  const what = `the matrix is ${kind} and the system inconsistent: ${share.toExponential(1)} of b lies outside the range of A, and x is a least-squares solution`;
  if (isPart) return what;
  const places = largestPlaces(outside);
  if (isConstraint && places.length > 1 && places.every(isConstraint))
    return `${what}; the constraints in ${listed("row", places)} contradict each other`;
  const where = isHermitian
    ? `nothing holds ${listed("unknown", places)}, among any others that move with them`
    : `the conflict is largest in ${listed("equation", places)}`;
  return `${what}; ${where}`;
}

/** Says that rounding allows no smaller residual, and how many digits `x` has all the same. */
export function describeFloor(relativeResidual: number, errorEstimate: number): string {
  const digits = Math.floor(-Math.log10(errorEstimate));
  return `double precision allows no smaller residual than about ${relativeResidual.toExponential(1)} of ‖b‖ on this system; x has about ${digits} correct digits`;
}

/** A number of bytes in words. */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB"][power]}`;
}
