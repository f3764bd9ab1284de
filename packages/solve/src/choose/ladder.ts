import { analysisWork, stepWork } from "../predict/work";
import type { Candidate } from "./plans";
import type { Problem } from "./problem";

/** A factorisation is sure to work, and so is preferred up to this many times the work. */
const CERTAINTY = 1.2;
/** A plan on trial is begun only if this many of its steps, with its set-up, */
const TRIAL_STEPS = 10;
/** cost at most this share of the next plan; */
const STAKE = 1 / 8;
/** and any plan is given this share of the next one's work to prove itself. */
const PROOF = 1 / 20;
/** It gets up to this share while it keeps within its forecast, since residuals often fall late. */
const CREDIT = 1 / 4;
/** A run that seems to have stalled has, as far as is known, this many times its steps to go. */
const HORIZON = 10;
/** The exact size of the factor is bought when this many times its price is at stake. */
const CURIOSITY = 10;
/** The forecast for a plan on trial is the least to expect. It is likely to take so many times that, */
const LIKELY = 2;
/** and may well take so many times more. */
const RISK = 2;

/** The plans that are left for one solve, and the rule for moving to the next. */
export class Ladder {
  private iterative: Candidate[] | undefined;
  /** The factorisations that are left, once their cost is known. */
  private direct: Candidate[] | undefined;
  private isLeastSquaresLeft: boolean;
  private isFactored = false;
  private isProven = false;
  private readonly taken = new Set<Candidate>();
  private running: Candidate | undefined;
  /** The products that a run with Jacobi's scaling has promised to need, and whether it was gaining. */
  private scaled: { products: number; isSteady: boolean } | undefined;

  constructor(
    private readonly problem: Problem,
    /** The right-hand sides that the plan is likely to serve. */
    private readonly columns: number,
    /** Told of each plan that is passed over for want of memory. */
    private readonly onOverBudget: (candidate: Candidate) => void,
  ) {
    this.isLeastSquaresLeft = problem.factorings !== undefined;
    if (!problem.factorings) this.direct = [];
  }

  /** Takes the next plan off the ladder, or else one that is `proven` on an earlier system. */
  take(proven?: Candidate): Candidate | undefined {
    const chosen = proven ?? this.peek();
    this.isProven = proven !== undefined;
    if (chosen) this.taken.add(chosen);
    if (chosen?.recipe.isLeastSquares) this.isLeastSquaresLeft = false;
    this.running = chosen;
    return chosen;
  }

  /** Keeps a slow plan, to be run to its end if all that promise more should fail. */
  postpone({ method, recipe }: Candidate): void {
    const { queue } = this;
    const place = queue.findIndex((other) => other.recipe.work === Infinity);
    queue.splice(place < 0 ? queue.length : place, 0, {
      method,
      recipe: { ...recipe, work: Infinity, isTrial: false },
    });
  }

  /** Drops the iterative plans that `isHopeless` names. */
  discard(isHopeless: (candidate: Candidate) => boolean): void {
    this.iterative = this.queue.filter((candidate) => !isHopeless(candidate));
  }

  /** Leaves only the other factorisations and least squares, since no approximation beats an exact inverse. */
  afterFactorization(): void {
    this.isFactored = true;
    this.discard(({ method }) => method.name !== "minresQlp");
  }

  /** Gives up on factorisations, whose symbolic phase did not fit. False if that was done already. */
  withoutFactors(): boolean {
    const isNews = this.direct === undefined;
    this.direct = [];
    this.isLeastSquaresLeft = false;
    return isNews;
  }

  /** Whether to leave the running plan after `steps` of `each` work, if it is likely to take `more`. */
  isWorthLeaving(steps: number, more: number, each: number): boolean {
    const { factorings, system } = this.problem;
    const [spent, remaining] = [steps * each, more * each];
    const known = Math.min(more, HORIZON * steps);
    if (this.running?.recipe.name === "jacobi")
      this.scaled = {
        products: (steps + known) * this.running.method.products,
        isSteady: more === known,
      };
    const isOnCourse = spent < (this.running?.recipe.work ?? 0);
    const share = this.isProven ? 1 : isOnCourse ? CREDIT : PROOF;
    const repays = (work: number): boolean => remaining > work && spent > share * work;
    // A stall is no reason to expect more of another plan that is only on trial.
    const isBetter = (other: Candidate): boolean =>
      repays(this.rankOf(other)) && (!other.recipe.isTrial || known * each > this.rankOf(other));
    if (this.queue.some((other) => !this.taken.has(other) && this.fits(other) && isBetter(other)))
      return true;
    if (!factorings || !system || this.direct?.length === 0) return false;
    // A guess may be far too high, as it is for a near tree. Once it is dear not to know, find out.
    const price = analysisWork(system.core);
    if (!factorings.plan && Math.min(spent, 2 * remaining) > CURIOSITY * price)
      factorings.learn(true);
    return repays(factorings.workFor(1));
  }

  /** The work that `candidate` is expected to take, or for one on trial, that of the plan which would justify trying it. */
  private rankOf({ method, recipe }: Candidate): number {
    const { setUp = 0, applying = 0, revised, isTrial } = recipe;
    const { products, isSteady } = this.scaled ?? {};
    const isRevised = revised && products && recipe.work < Infinity;
    const once = isRevised ? revised(products) : recipe.work;
    const work = setUp + this.columns * (once - setUp);
    return isTrial && !(isRevised && isSteady)
      ? Math.max(
          LIKELY * work,
          (setUp + TRIAL_STEPS * stepWork(this.problem, method, applying)) / STAKE,
        )
      : work;
  }

  private fits(candidate: Candidate): boolean {
    return this.problem.memoryOf(candidate) <= this.problem.maxMemory;
  }

  private get queue(): Candidate[] {
    this.iterative ??= [...this.problem.candidates];
    // A plan that has no price keeps its place behind those that have one.
    if (this.problem.system) this.iterative.sort((a, b) => this.rankOf(a) - this.rankOf(b) || 0);
    return this.pruned(this.iterative);
  }

  /** Drops from the head of `list` the plans that were taken or do not fit. */
  private pruned(list: Candidate[]): Candidate[] {
    for (; list.length > 0; list.shift()) {
      if (this.taken.has(list[0])) continue;
      if (this.fits(list[0])) break;
      this.onOverBudget(list[0]);
    }
    return list;
  }

  private peek(): Candidate | undefined {
    const { factorings, system, leastIteration } = this.problem;
    if (!factorings || !system) return this.queue[0];
    const rival = (): number => (this.queue[0] ? this.rankOf(this.queue[0]) : Infinity);
    const isBest = (): boolean => {
      const work = factorings.workFor(this.columns);
      return work <= leastIteration || work <= factorings.doubt * CERTAINTY * rival();
    };
    if (this.taken.size === 0)
      factorings.seekBlocks(() => (system.traits.dominance < 1 ? rival() : Infinity));
    const price = analysisWork(system.core);
    while (!this.direct && !factorings.plan) {
      const isCheap =
        price <= leastIteration ||
        rival() * (this.queue[0]?.recipe.isTrial ? RISK : 1) > CURIOSITY * price ||
        (factorings.mayBeFarOff && rival() > price);
      if (!isCheap && !isBest()) return this.queue[0];
      factorings.learn(isCheap);
    }
    this.direct ??= [...factorings.candidates()];
    const [direct] = this.pruned(this.direct);
    if (direct && (isBest() || this.isFactored)) return direct;
    if (this.isFactored && this.isLeastSquaresLeft) return factorings.leastSquares();
    return this.queue[0];
  }
}
