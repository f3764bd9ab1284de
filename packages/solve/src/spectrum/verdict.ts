// The one verdict on eigenpairs, whatever found them.
import type { Scalar, Vector } from "@favard/kernels";
import { abs, re, sub } from "@favard/kernels/internal-data";
import type { Status } from "@favard/krylov";
import { MEANINGS } from "../result";
import type { Conclusion } from "../run/search";
import { type Goal, ranked } from "./goal";

/** A computed eigenvalue, and how far it can be trusted. */
export interface Estimate {
  readonly value: Scalar;
  /** A bound on its distance from an eigenvalue of the matrices as they are stored. */
  readonly error: number;
  /** How far that eigenvalue can move when the entries are rounded. */
  readonly floor: number;
}

/** An eigenpair of the scaled problem. */
export interface Pair extends Estimate {
  readonly vector: Vector;
  /** In the caller's units. */
  readonly residualNorm: number;
}

/** What a plan gives. */
export interface Finding {
  /** The wanted pairs, and perhaps more. */
  readonly pairs: readonly Pair[];
  /** Other eigenvalues, or points up to which there are none. */
  readonly neighbours: readonly Scalar[];
  /** Values that were passed over, but must be right for that choice to be. */
  readonly rivals?: readonly Estimate[];
  /** `"converged"` if the plan ran to its end. */
  readonly status: Status;
  /** Whether a count agreed that none is missing, if one was made. */
  readonly isCounted?: boolean;
}

/** A finding, judged. */
export interface Verdict {
  readonly pairs: readonly Pair[];
  readonly errorEstimates: readonly number[];
  readonly conclusion: Conclusion;
  readonly complete?: boolean;
  /** The largest error, relative to its value or its gap. */
  readonly worst: number;
}

/** The tolerance that holds if none is given. */
const RTOL = 1e-10;
/** An error of up to this many floors is all that a method can be asked for. */
const AT_FLOOR = 16;
/** A value with a larger relative error than this has no digits to speak of. */
const TWO_DIGITS = 1e-2;
/** Values within this many error estimates of each other cannot be told apart. */
const TIED = 8;

/** How accurate an eigenvalue has to be. */
export class Tolerance {
  readonly rtol: number;
  /** How far rounding blurs the eigenvalue zero, as far as is known. */
  zeroLevel: number;
  private readonly isLiteral: boolean;

  constructor(
    rtol: number | undefined,
    /** The size of the smallest row of the problem. */
    private readonly grain: number,
    /** The size of a typical row. */
    private readonly typical: number,
  ) {
    [this.rtol, this.isLiteral] = [rtol ?? RTOL, rtol !== undefined];
    this.zeroLevel = 4 * Number.EPSILON * grain;
  }

  /** Notes that the problem has a zero which rounding blurs by `level`. Smaller values cannot be told from it. */
  noteZero(level: number): void {
    if (level > this.zeroLevel && level < Infinity) this.zeroLevel = level;
  }

  /** The floor. That of a zero can vanish, if its vector lies on empty rows, and is then the level of all zeros. */
  noiseOf({ value, floor }: Estimate): number {
    const least = this.zeroLevel;
    return abs(value) <= AT_FLOOR * least ? Math.max(floor, least) : floor;
  }

  /** Whether the error is as small as the tolerance asks, or as a method can make it. */
  isSettled(estimate: Estimate): boolean {
    const { value, error, floor } = estimate;
    const least = Math.max(this.rtol * abs(value) - floor, AT_FLOOR * this.noiseOf(estimate));
    return error <= least && error < Infinity;
  }

  /** Whether a closer bound on the error could change the verdict. */
  needsCloserBound(estimate: Estimate): boolean {
    const { value, error } = estimate;
    return this.isLiteral ? !(error <= this.rtol * abs(value)) : !this.isSettled(estimate);
  }

  /** The verdict on `finding`. `unit` takes its values to those of the caller. */
  judge(finding: Finding, goal: Goal, unit: number): Verdict {
    const pairs = wantedOf(finding.pairs, goal);
    // One zero is not the next value of another, however their errors differ.
    const distinct = finding.pairs.filter(({ value, error, floor }) => abs(value) > error + floor);
    const known = [...distinct.map(({ value }) => value), ...finding.neighbours];
    const marks = [...pairs, ...(finding.rivals ?? [])].map((pair) => this.mark(pair, known));
    const isEnough = goal.range ? finding.isCounted === true : pairs.length === goal.count;
    const failures = marks.filter(({ passes }) => !passes);
    const worstOf = (list: readonly Mark[]): Mark | undefined =>
      list.toSorted((p, q) => q.share - p.share)[0];
    const isFinished = finding.status === "converged" && isEnough && finding.isCounted !== false;
    const weakest = worstOf(failures) ?? worstOf(marks.filter(({ isLimited }) => isLimited));
    let conclusion: Conclusion = { status: "converged" };
    if (finding.status !== "converged") {
      conclusion = {
        status: finding.status,
        cause: finding.status,
        message: MEANINGS[finding.status],
      };
    } else if (!isFinished) {
      const message = "the values that were found do not agree with the count of the eigenvalues";
      conclusion = { status: "stagnated", cause: "stagnated", message };
    } else if (weakest) conclusion = explain(weakest, unit);
    return {
      pairs,
      errorEstimates: marks.slice(0, pairs.length).map(({ bound }) => bound),
      conclusion,
      complete: finding.isCounted && conclusion.status === "converged",
      worst: isEnough ? (worstOf(marks)?.share ?? 0) : Infinity,
    };
  }

  private mark(estimate: Estimate, known: readonly Scalar[]): Mark {
    const { value, error, floor } = estimate;
    const [size, noise] = [abs(value), this.noiseOf(estimate)];
    const total = Number.isNaN(error + floor) ? Infinity : error + floor;
    const isAtFloor = error <= AT_FLOOR * noise;
    // Only the entries can make a value a zero. A method's own error cannot.
    const isZero = isAtFloor && total < Infinity && TWO_DIGITS * size <= Math.max(total, noise);
    const reference = isZero
      ? Math.max(size, this.gapOf(value, Math.max(total, noise), known))
      : size;
    const bound =
      this.isLiteral && total > this.rtol * reference && error <= this.rtol * reference
        ? error
        : total;
    const share = bound && bound / reference;
    const passes = share <= this.rtol || (!this.isLiteral && isAtFloor && share <= TWO_DIGITS);
    const isLimited = share > this.rtol && !(isZero && size <= Math.max(total, noise));
    return { value, bound, share, passes, isLimited, isAtFloor };
  }

  /** The distance from `value` to the next one that differs from it by more than `blur` allows. */
  private gapOf(value: Scalar, blur: number, known: readonly Scalar[]): number {
    let gap = Infinity;
    for (const other of known) {
      const distance = abs(sub(other, value));
      if (distance > TIED * blur && distance < gap) gap = distance;
    }
    // Beside a huge spring, all ordinary values would otherwise pass for zeros.
    return gap < Infinity ? Math.min(gap, this.typical) : this.grain;
  }
}

/** How one value fares. */
interface Mark {
  readonly value: Scalar;
  /** The error estimate, and its share of the value or the gap. */
  readonly bound: number;
  readonly share: number;
  readonly passes: boolean;
  /** Whether it has fewer digits than were asked for. */
  readonly isLimited: boolean;
  readonly isAtFloor: boolean;
}

function wantedOf(pairs: readonly Pair[], goal: Goal): Pair[] {
  if (!goal.range) return ranked(goal, pairs).slice(0, goal.count);
  return ranked(goal, pairs)
    .filter(({ value, error, floor }) => goal.distance(value) <= error + floor)
    .sort((p, q) => re(p.value) - re(q.value));
}

function explain({ value, share, passes, isAtFloor }: Mark, unit: number): Conclusion {
  const count = Math.max(0, Math.floor(-Math.log10(share)));
  const digits =
    count === 0 ? "no correct digits" : `about ${count} correct digit${count > 1 ? "s" : ""}`;
  const subject = `the eigenvalue of size ${(unit * abs(value)).toExponential(1)}`;
  const status = passes ? "converged" : "stagnated";
  return isAtFloor
    ? {
        status,
        cause: "rounding",
        message: `in double precision, the condition of ${subject} allows ${digits}`,
      }
    : { status, cause: "stagnated", message: `${subject} has ${digits}` };
}
