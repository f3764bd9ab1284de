import type { Candidate } from "./candidates";
import type { Problem } from "./problem";

/** A factorisation is sure to work, and so is preferred up to this many times the work. */
const CERTAINTY = 3;
/** A plan is given this share of the next one's work to prove itself. */
const TRIAL = 1 / 6;

/** The plans that are left for one solve, and the rule for moving to the next. */
export class Ladder {
  private queue: Candidate[];
  private isDirectLeft = true;
  private isStarted = false;

  constructor(
    private readonly problem: Problem,
    /** Told of each plan that is passed over for want of memory. */
    private readonly onOverBudget: (candidate: Candidate) => void,
  ) {
    this.queue = [...problem.candidates];
  }

  /** Takes the next plan, or else `chosen`, off the ladder. */
  take(chosen = this.peek()): Candidate | undefined {
    this.isStarted = true;
    if (chosen?.recipe.isExact) this.isDirectLeft = false;
    this.queue = this.queue.filter((candidate) => candidate !== chosen);
    return chosen;
  }

  /** Keeps a slow plan, to be run to its end if all that promise more should fail. */
  postpone({ method, recipe }: Candidate): void {
    const place = this.queue.findIndex((other) => other.recipe.work === Infinity);
    const last = { method, recipe: { ...recipe, work: Infinity } };
    this.queue.splice(place < 0 ? this.queue.length : place, 0, last);
  }

  /** Drops the plans that `isHopeless` names. */
  discard(isHopeless: (candidate: Candidate) => boolean): void {
    this.queue = this.queue.filter((candidate) => !isHopeless(candidate));
  }

  /** Leaves only the careful factorisation, since no approximation beats an exact inverse. */
  afterFactorization(mayRetry: boolean): void {
    const careful = mayRetry ? this.problem.direct(true) : undefined;
    this.queue = careful ? [careful] : [];
  }

  /** Whether to leave a plan that has taken `spent` work, and is likely to take `remaining` more. */
  isWorthLeaving(spent: number, remaining: number): boolean {
    const repays = (work: number): boolean => remaining > work && spent > TRIAL * work;
    const analysis = this.isDirectLeft ? this.problem.analysisWork : Infinity;
    // Even weighing the alternatives has its price.
    if (!repays(Math.min(this.queue[0]?.recipe.work ?? Infinity, 2 * analysis))) return false;
    return repays(this.peek()?.recipe.work ?? Infinity);
  }

  private fits(candidate: Candidate): boolean {
    const fits = this.problem.memoryOf(candidate) <= this.problem.maxMemory;
    if (!fits) this.onOverBudget(candidate);
    return fits;
  }

  private peek(): Candidate | undefined {
    const { problem, queue } = this;
    while (queue.length > 0 && !this.fits(queue[0])) queue.shift();
    const work = queue[0]?.recipe.work ?? Infinity;
    const isCheap = work <= CERTAINTY * problem.analysisWork;
    if (!this.isDirectLeft || (isCheap && !this.isStarted && !problem.analyzesFirst)) {
      return queue[0];
    }
    const direct = problem.direct();
    this.isDirectLeft = direct !== undefined && this.fits(direct);
    return direct && this.isDirectLeft && direct.recipe.work <= CERTAINTY * work
      ? direct
      : queue[0];
  }
}
