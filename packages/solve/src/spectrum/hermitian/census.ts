// By Sylvester's law, the signs of the pivots of `A − σ M` count the eigenvalues below `σ`. Set beside
// the values that have been found, those counts show where some are missing.
import type { Factorization } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import { ArgumentRangeError } from "@favard/kernels";
import {
  addCsr,
  arithmeticOf,
  type Csr,
  diagonalOf,
  mirroringOf,
  scaleCsr,
  transposeCsr,
} from "@favard/kernels/internal-data";
import type { Factorer } from "../factors";
import type { Pencil } from "../pencil";
import type { Entries } from "../scaling";
import type { Mode } from "./evidence";

/** A point, and the eigenvalues below it, but for a number that is the same for all points. */
export interface Post {
  readonly at: number;
  readonly below: number;
  /** Set at the two ends, until they are counted. `below` is then only a bound. */
  readonly isOpen?: boolean;
}

/** The stretch between two neighbouring posts. */
export interface Gap {
  readonly low: Post;
  readonly high: Post;
  readonly found: readonly Mode[];
  readonly missing: number;
}

/** A count says nothing of a value within this many of its errors. */
const UNCERTAIN = 32;
/** A shift that meets a zero pivot moves by this share of its size, and then by 32 times more each time. */
const NUDGE = 2 ** -36;
const NUDGES = 5;
/** A pivot that is lost at a shift within this share of the smallest row shows that the problem is singular. */
const NEAR_ZERO = 2 ** -28;
/** Eigenvalues beyond these multiples of the size of the problem are infinite. */
const CEILING = { definite: 2 ** 60, partial: 2 ** 20, singular: 2 ** 30, indefinite: 2 ** 40 };

/** A shift can cancel the diagonal, beside which the asymmetry that rounding left was negligible. */
function hermitianPart(A: Csr): Csr {
  return mirroringOf(A, 0).isHermitian ? A : scaleCsr(addCsr(A, transposeCsr(A, true)), 0.5);
}

/** The counts and the values so far, and the factor at the last point that was counted. */
export class Census {
  readonly found: Mode[] = [];
  readonly ceiling: number;
  /** Set if rounding loses a pivot at every shift. The factors are then those of another problem. */
  isBlind = false;
  /** Both on one pattern, and in one field. */
  private readonly entries: Entries;
  private posts: Post[];
  private last: { shift: number; F: Factorization } | undefined;
  /** The pivots that are zero at every shift, as those of redundant multipliers are. */
  private idlePivots = 0;
  /** For buckling, the negative pivots of `A` itself. */
  private base = 0;

  constructor(
    private readonly pencil: Pencil,
    entries: Entries,
    private readonly factorer: Factorer,
  ) {
    const { massKind, sizes, order, isBuckling } = pencil;
    const [A, M] = [hermitianPart(entries.A), hermitianPart(entries.M)];
    this.entries = { A: addCsr(A, scaleCsr(M, 0)), M: addCsr(M, scaleCsr(A, 0)) };
    const isSound = massKind === "definite" || massKind === "partial";
    this.ceiling = CEILING[massKind] * (isSound ? sizes.top : sizes.typical);
    this.posts = [
      { at: -this.ceiling, below: isBuckling ? -order : 0, isOpen: true },
      { at: this.ceiling, below: order, isOpen: true },
    ];
    if (isBuckling) this.checkStiffness();
  }

  /** How far rounding and the method leave the value of `mode` in doubt. */
  blurOf(mode: Mode): number {
    return mode.error + this.pencil.tolerance.noiseOf(mode);
  }

  /** The largest blur of a value that cannot be told from zero; 0 if none has been found. */
  get zeroBlur(): number {
    const zeros = this.found.filter(
      (mode) => Math.abs(mode.value) <= UNCERTAIN * this.blurOf(mode),
    );
    return zeros.reduce((most, mode) => Math.max(most, this.blurOf(mode)), 0);
  }

  /** Factors and counts at `point`, or if that is an eigenvalue a little further in `direction`. */
  factorAt(point: number, direction = -1): { shift: number; F: Factorization } {
    if (this.last?.shift === point) return this.last;
    const { grain, typical } = this.pencil.sizes;
    let shift = this.clearOfValues(point, direction);
    let F = this.factor(shift);
    if (F.replacedPivots > this.idlePivots && Math.abs(shift) < NEAR_ZERO * grain)
      this.pencil.tolerance.noteZero(4 * Number.EPSILON * typical);
    for (
      let k = 0;
      F.replacedPivots > this.idlePivots && k < NUDGES && Math.abs(point) < this.ceiling;
      k++
    ) {
      const size = Math.max(Math.abs(point), 2 * k < NUDGES ? grain : typical / 32 ** 2);
      shift = this.clearOfValues(shift + direction * NUDGE * 32 ** k * size, direction);
      F = this.factor(shift);
      if (k === NUDGES - 1) this.noteIdlePivots(F);
    }
    return this.post(shift, F);
  }

  /** The first point from `point` on, in `direction`, at which a count can be trusted. */
  clearOfValues(point: number, direction: number): number {
    let at = point;
    for (const mode of this.found.toSorted((p, q) => direction * (p.value - q.value))) {
      const zone = UNCERTAIN * this.blurOf(mode);
      if (Math.abs(mode.value - at) <= zone) at = mode.value + direction * 2 * zone;
    }
    return at;
  }

  /** Adds a value, and forgets the counts that were made too near it. */
  add(mode: Mode): void {
    const zone = UNCERTAIN * this.blurOf(mode);
    this.found.push(mode);
    this.posts = this.posts.filter(
      ({ at }) => Math.abs(at) >= this.ceiling || Math.abs(at - mode.value) > zone,
    );
  }

  /** The gaps whose counts differ from what has been found in them. */
  get gaps(): Gap[] {
    return this.posts.slice(1).flatMap((high, k) => {
      const low = this.posts[k];
      const found = this.found.filter(({ value }) => low.at < value && value <= high.at);
      const missing = high.below - low.below - found.length;
      return missing === 0 ? [] : [{ low, high, found, missing }];
    });
  }

  private noteIdlePivots(F: Factorization): void {
    const { sizes } = diagonalOf(this.entries.A);
    const masses = diagonalOf(this.entries.M).sizes;
    this.idlePivots = F.replacedPivots;
    this.isBlind ||=
      partsOf(F)
        ?.zeroPivots()
        .rows.some((i) => sizes[i] + masses[i] > 0) === true;
  }

  private factor(shift: number): Factorization {
    this.last = undefined;
    const { A, M } = this.entries;
    const data = A.data.slice();
    arithmeticOf("real").axpy(data.length, -shift, M.data, 0, data, 0);
    return this.factorer.factor({ ...A, data }, shift > 0);
  }

  private post(shift: number, F: Factorization): { shift: number; F: Factorization } {
    const negative = Number(F.inertia?.negative);
    // With A definite, the pivots that turn negative are those of the values between 0 and the shift.
    const below = this.pencil.isBuckling ? Math.sign(shift) * (negative - this.base) : negative;
    this.posts = [...this.posts.filter(({ at }) => at !== shift), { at: shift, below }].sort(
      (p, q) => p.at - q.at,
    );
    this.last = { shift, F };
    return this.last;
  }

  /** Throws unless the only pivots of `A` that are not positive are those of its multipliers. */
  private checkStiffness(): void {
    const F = this.factor(0);
    [this.base, this.idlePivots] = [Number(F.inertia?.negative), F.replacedPivots];
    if (this.base + this.idlePivots !== diagonalOf(this.entries.A).zero) {
      const expected = "a positive semidefinite matrix, or else an A that is positive definite";
      const found =
        this.idlePivots > 0
          ? "singular, as that of a structure without enough supports is"
          : "indefinite too";
      throw new ArgumentRangeError(
        "mass",
        expected,
        `an indefinite one, and an A that is ${found}`,
      );
    }
    this.post(0, F);
  }
}
