// Finds the wanted eigenvalues of a Hermitian problem by counting where some are missing, and
// searching there, until none is (Grimes, Lewis and Simon, 1994; Campos and Roman, "Strategies for
// spectrum slicing based on restarted Lanczos methods", 2012).
import { isFavardError } from "@favard/kernels";
import { re } from "@favard/kernels/internal-data";
import type { Status } from "@favard/krylov";
import type { Journal } from "../../run/journal";
import type { Factorer } from "../factors";
import { ranked } from "../goal";
import type { Pencil } from "../pencil";
import { isLimit } from "../route";
import type { Entries } from "../scaling";
import type { Finding } from "../verdict";
import { Census, type Gap, type Post } from "./census";
import { type Mode, sharpened } from "./evidence";
import { halfway, type Landmarks, landmarksOf } from "./landmarks";
import { probe } from "./probe";

/** The most values that one run looks for. The work on its basis grows as their square. */
const SLICE = 64;
/** So many values that are not wanted are sooner found than fenced off. */
const SLACK = 8;
/** A shift or a count keeps this share of its size from a point that may be an eigenvalue, */
const OFFSET = 2 ** -20;
/** and at least this share of the smallest row. */
const LEAST_OFFSET = 2 ** -30;
/** The last count lies at least this many errors beyond the last wanted value. */
const MARGIN = 1024;
/** A run keeps this many times the blur of zero away from it, or the inverse would tell its copies apart. */
const ZERO_MARGIN = 2 ** 16;
/** The search gives up after so many moves that find no value. */
const PATIENCE = 80;

/** The distance of the last wanted value, and how far from it the counts are made. */
interface Reach {
  readonly distance: number;
  readonly outside: number;
  /** Values that are nearer to it than this are its copies. */
  readonly tie: number;
}

/** One search. */
export class Slicer {
  private readonly census: Census;
  /** Values from the last run that were not accurate enough to keep. */
  private rough: Mode[] = [];
  private status: Status = "converged";
  private isCounted = false;
  private runs = 0;
  /** Whether the last run found nothing or was cut short, so that the next needs a better shift. */
  private isStuck = false;
  /** The values that were missing from the last gap that was halved. */
  private halved = 0;
  private firstShift: number | undefined;
  /** Guesses of the ends of the spectrum, at which there has been no count yet. */
  private landmarks: Landmarks | undefined;

  constructor(
    private readonly pencil: Pencil,
    private readonly entries: Entries,
    factorer: Factorer,
    private readonly journal: Journal,
  ) {
    this.census = new Census(pencil, entries, factorer);
  }

  /** Searches until the counts agree, or a limit is reached. */
  run(): Finding {
    const { census, pencil } = this;
    let neighbours: number[] = [];
    try {
      this.begin();
      this.hunt();
      if (this.status === "converged") neighbours = this.neighbours();
    } catch (error) {
      if (!isFavardError(error) || error.code !== "FAVARD_TIME_LIMIT" || this.journal.isInterrupted)
        throw error;
      this.status = "time-limit";
    }
    if (census.isBlind && this.status === "converged") {
      const pairs = [...census.found, ...this.rough].map((mode) => ({ ...mode, floor: Infinity }));
      return { pairs, neighbours: [], status: this.status };
    }
    const { gaps } = census;
    const clearance = (value: number): number =>
      Math.min(...gaps.map(({ low, high }) => Math.max(0, low.at - value, value - high.at)));
    const isDone = this.status === "converged";
    return {
      pairs: [...sharpened(pencil, census.found, clearance), ...(isDone ? [] : this.rough)],
      neighbours,
      status: this.status,
      isCounted: isDone && this.isCounted,
    };
  }

  /** Each move counts at a new point or searches at one, in the most wanted gap that lacks values. */
  private hunt(): void {
    const { census, journal } = this;
    for (let idle = 0; this.status === "converged"; idle++) {
      const [reach, before] = [this.reach(), census.found.length];
      const gaps = this.openGaps(reach);
      const gap = gaps.find(({ missing }) => missing > 0);
      this.isCounted = gaps.length === 0;
      if (!gap || (census.isBlind && this.runs > 0)) return;
      if (idle === PATIENCE || journal.limit()) this.status = journal.limit() ?? "stagnated";
      else if (!this.fence(gap, reach) && !this.narrow(gap, reach)) this.searchIn(gap, reach);
      if (census.found.length > before) idle = 0;
    }
  }

  /**
   * The points beyond which values may lie that were not found. Many values near zero may be copies of
   * it, or a spectrum that rounding has blurred. One from their edge tells which, so it is found too.
   */
  private neighbours(): number[] {
    const { census } = this;
    const radius = (MARGIN / 2) * census.zeroBlur;
    for (const direction of radius > 0 ? [-1, 1] : []) {
      const edge = (direction * radius) / 8;
      const isInGap = (at: number): boolean =>
        census.gaps.some(({ low, high }) => low.at < at && at < high.at);
      if (!isInGap(edge)) continue;
      const { shift } = census.factorAt(edge, direction);
      if (isInGap(shift + edge / 8)) this.searchAt(shift, 1, Infinity);
    }
    const beyond = (MARGIN / 2) * census.zeroBlur;
    return census.gaps
      .flatMap(({ low, high }) => [low, high])
      .filter(({ at, isOpen }) => !isOpen && Math.abs(at) >= beyond)
      .map(({ at }) => at);
  }

  /** The least distance from zero at which a count can be trusted. */
  private get knee(): number {
    const { sizes, tolerance } = this.pencil;
    return Math.max(LEAST_OFFSET * sizes.grain, MARGIN * tolerance.zeroLevel);
  }

  private offsetAt(point: number): number {
    return Math.max(OFFSET * Math.abs(point), this.knee);
  }

  /** The first run, beside the target. It needs no count before it. */
  private begin(): void {
    const { goal, isBuckling } = this.pencil;
    if (goal.target === undefined) return;
    const most = this.census.ceiling / 2;
    const target = Math.max(-most, Math.min(most, re(goal.target)));
    const point = isBuckling && target === 0 ? 0 : target - this.offsetAt(target);
    this.searchAt(point, Math.min(goal.count, SLICE), Infinity);
  }

  private reach(): Reach {
    const { goal } = this.pencil;
    if (goal.range) {
      const ends = goal.range.map(Math.abs).filter((end) => end < Infinity);
      return {
        distance: 0,
        outside: this.offsetAt(Math.min(...ends, this.pencil.sizes.top)),
        tie: 0,
      };
    }
    const last = ranked(goal, this.census.found)[goal.count - 1];
    if (!last) return { distance: Infinity, outside: 0, tie: 0 };
    const distance = goal.distance(last.value);
    const { zeroBlur } = this.census;
    const blur = Math.max(
      this.census.blurOf(last),
      Math.abs(last.value) <= MARGIN * zeroBlur ? zeroBlur : 0,
    );
    const least = MARGIN * Math.max(blur, Number.EPSILON * Math.abs(distance));
    return { distance, outside: Math.max(OFFSET * Math.abs(last.value), least), tie: least / 4 };
  }

  /** The two ends of `gap`, the more wanted first. */
  private endsOf({ low, high }: Gap): [near: Post, far: Post] {
    const { distance } = this.pencil.goal;
    return distance(low.at) <= distance(high.at) ? [low, high] : [high, low];
  }

  /** The least distance of any point of `gap`. */
  private distanceOf({ low, high }: Gap): number {
    const { distance, target, range } = this.pencil.goal;
    const inner = [...(range ?? []), re(target ?? low.at)].filter(
      (at) => low.at < at && at < high.at,
    );
    return Math.min(...[low.at, high.at, ...inner].map(distance));
  }

  /** The gaps that may hold wanted values, the most wanted first. Many copies of the last are left out. */
  private openGaps({ distance, outside, tie }: Reach): Gap[] {
    const isCopies = (gap: Gap): boolean =>
      tie > 0 &&
      gap.missing > SLACK &&
      this.distanceOf(gap) >= distance - 8 * tie &&
      !this.fenceOf(gap, distance + outside, outside);
    return this.census.gaps
      .filter((gap) => this.distanceOf(gap) < distance + outside / 2 && !isCopies(gap))
      .sort((p, q) => this.distanceOf(p) - this.distanceOf(q));
  }

  /** A point of `gap` at `distance`, if one is more than `room` from its ends. */
  private fenceOf(
    { low, high }: Gap,
    distance: number,
    room: number,
    side = 1,
  ): [at: number, direction: number] | undefined {
    const { goal } = this.pencil;
    const further = goal.pointsAt(distance + Math.max(room, OFFSET * Math.abs(distance)));
    for (const [k, point] of goal.pointsAt(distance).entries()) {
      const direction =
        side * (further[k] < point || (further[k] === undefined && point > 0) ? -1 : 1);
      const at = this.census.clearOfValues(point, direction);
      const beyond = direction > 0 ? high.at - at : at - low.at;
      if (
        low.at < at &&
        at < high.at &&
        beyond > Math.max(room, side > 0 ? OFFSET * Math.abs(at) : 0)
      )
        return [at, direction];
    }
    return undefined;
  }

  /** Counts where the wanted values end, if that is inside `gap`; and says whether it did. */
  private fence(gap: Gap, { distance, outside, tie }: Reach): boolean {
    if (distance === Infinity) return false;
    const fence =
      this.fenceOf(gap, distance + outside, outside) ??
      (tie > 0 && gap.missing > SLACK ? this.fenceOf(gap, distance - tie, tie, -1) : undefined);
    if (fence) this.census.factorAt(...fence);
    return fence !== undefined;
  }

  /** The values that are needed from `gap`. */
  private neededIn({ missing }: Gap, { distance }: Reach): number {
    const { count } = this.pencil.goal;
    return Math.min(
      missing,
      distance < Infinity ? count + SLACK : count - this.census.found.length,
    );
  }

  /** Counts inside `gap`, if it is too wide or too full for one run; and says whether it did. */
  private narrow(gap: Gap, reach: Reach): boolean {
    const { census, isStuck } = this;
    const { low, high, missing } = gap;
    const [near, far] = this.endsOf(gap);
    const isFull = this.neededIn(gap, reach) > SLICE;
    const landmark = this.takeLandmark(gap, near);
    this.isStuck = false;
    if (landmark !== undefined) census.factorAt(landmark, landmark > 0 && near === high ? 1 : -1);
    else if (near.isOpen) this.extend(gap, near);
    else if (isStuck) this.closeIn(gap, reach);
    else if (isFull && far.isOpen) this.extend(gap, far);
    else if (isFull && missing !== this.halved) {
      this.halved = missing;
      const slices = Math.ceil(missing / SLICE);
      const share = Math.floor(slices / 2) / slices;
      census.factorAt(halfway(low.at, low.at + 2 * share * (high.at - low.at)));
    } else return false;
    return true;
  }

  /** After a poor run: counts round its rough values, and halves the orders of magnitude if that leaves an end of `gap`. */
  private closeIn({ low, high }: Gap, reach: Reach): void {
    const { census, rough } = this;
    for (const sign of [-1, 1]) {
      const hint = sign * Math.max(...rough.map(({ value, error }) => sign * value + error));
      if (low.at < hint && hint < high.at) census.factorAt(hint, sign);
    }
    const rest = this.openGaps(reach).find(({ missing }) => missing > 0);
    const open = [rest?.low, rest?.high].find((end) => end?.isOpen);
    if (rest && open) this.extend(rest, open);
    else if (rest && (rest.low.at === low.at || rest.high.at === high.at))
      census.factorAt(halfway(rest.low.at, rest.high.at, this.knee));
  }

  /** A guess of an end of the spectrum, if `gap` is wanted far beyond it. Each is given once. */
  private takeLandmark({ low, high }: Gap, near: Post): number | undefined {
    const { isBuckling, goal } = this.pencil;
    if (isBuckling) return undefined;
    this.landmarks ??= landmarksOf(this.entries, (point) => this.offsetAt(point));
    const quarter = (high.at - low.at) / 4;
    for (const [end, points] of [
      [low, this.landmarks.lows],
      [high, this.landmarks.highs],
    ] as const) {
      const k = points.findIndex(
        (at) => low.at < at && at < high.at && Math.abs(at - end.at) > quarter,
      );
      if (k >= 0 && (end === near || goal.range)) return points.splice(k, 1)[0];
    }
    return undefined;
  }

  /** Counts further towards the `open` end of `gap`. */
  private extend({ low, high, found }: Gap, open: Post): void {
    const { census, pencil } = this;
    const closed = open === low ? high : low;
    const direction = Math.sign(open.at);
    const start = closed.isOpen ? 0 : closed.at;
    const last =
      direction * Math.max(direction * start, ...found.map(({ value }) => direction * value));
    const step = Math.max(3 * Math.abs(last - (this.firstShift ?? 0)), pencil.sizes.grain / 1024);
    const point = last + direction * step;
    // With a singular mass, only the count at the very end shows whether there is anything to look for.
    const isEnd = pencil.massKind !== "definite" || Math.abs(point) >= census.ceiling;
    census.factorAt(isEnd && !closed.isOpen ? open.at : point, direction);
  }

  /** One run: in the middle of `gap` if all its values are needed, and else at its better end. */
  private searchIn(gap: Gap, reach: Reach): void {
    const { low, high, missing } = gap;
    const [near, far] = this.endsOf(gap);
    const needed = this.neededIn(gap, reach);
    const isWhole = !far.isOpen && missing <= needed + SLACK;
    const point = isWhole ? halfway(low.at, high.at) : near.at;
    const radius = Math.max(point - low.at, high.at - point);
    this.searchAt(point, Math.min(isWhole ? missing : needed, SLICE), radius, gap.found.length > 0);
  }

  /** Looks for the `count` new values nearest `point`, of which those within about `radius` are kept. */
  private searchAt(point: number, count: number, radius: number, isRepeat = false): void {
    const { census, pencil, journal } = this;
    const least = pencil.isBuckling ? 0 : ZERO_MARGIN * pencil.tolerance.zeroLevel;
    const { shift, F } = census.factorAt(Math.abs(point) < least ? -least : point);
    const width =
      census.found.length > SLICE || pencil.goal.range
        ? radius + Math.abs(shift - point)
        : Infinity;
    // Whatever could be found and kept again is deflated.
    const known = census.found.filter(
      (mode) => Math.abs(mode.value - shift) <= 1.04 * width + 4 * census.blurOf(mode),
    );
    const seed = 1000 * this.runs++;
    const { sound, rough, status } = probe(
      pencil,
      { shift, F, count, known, seed, isRepeat },
      journal,
    );
    const kept = sound.filter(({ value }) => Math.abs(value - shift) <= 1.02 * width);
    for (const mode of kept) census.add(mode);
    this.firstShift ??= shift;
    this.rough = rough;
    this.halved = 0;
    this.isStuck = kept.length === 0 || (status === "max-iterations" && rough.length > 0);
    if (isLimit(status, journal))
      this.status = status === "stopped" ? status : (journal.limit() ?? status);
  }
}
