// The plans with a complete factorisation. Their cost is learnt in steps, each dearer and surer than
// the last: from a look at the graph, from a search of all of it, and from the symbolic phase.
import type { Factorization, SparseLuOptions } from "@favard/direct";
import {
  type FactorPlan,
  findBlocks,
  graphOfInput,
  type Input,
  LOPSIDED,
  mirroredShare,
  planCholesky,
  planLdl,
  planLu,
  planQr,
  type SquarePlan,
} from "@favard/direct/internal";
import type { Stage } from "../inspect/stage";
import type { System } from "../inspect/system";
import {
  analysisWork,
  type FactorSize,
  factorWork,
  guessFactor,
  PASS,
  suitsSingle,
} from "../predict/work";
import { type Candidate, formatOptions, methods, restarted } from "./plans";

/** With no more entries, the symbolic phase costs too little to be worth a guess first. */
const SMALL = 100_000;
/** With no more entries in a row on average, a graph is little more than a tree. */
const TREE_LIKE = 3.3;
/** A row with this many times the mean number of entries is a hub. */
const HUB = 8;

/** A guess from a part of the graph may be this many times too high. */
const DOUBT = 2.5;
/** The entries of a row in a mesh of linear triangles. */
const SHORT_ROW = 7;

type Kind = "sparseCholesky" | "sparseLdl" | "sparseLu";

/** The factorisations of one system, in the order in which to fall back on them. */
export class Factorings {
  /** The symbolic phase of the first, once it has been run. */
  plan: (SquarePlan & { structuralRank?: number }) | undefined;
  readonly kind: Kind;
  /** Every plan that was made, so that their memory can be freed. */
  readonly plans: FactorPlan[] = [];
  private known: FactorSize | undefined;
  private isSearched: boolean;
  /** Whether block triangular form is known to leave little to order. */
  private isReduced = false;
  /** Whether `plan` was made for earlier values. */
  private readonly isInherited: boolean = false;
  private ready: Candidate[] | undefined;

  constructor(
    private readonly system: System,
    private readonly stage: Stage,
    private readonly maxMemory: number,
    /** The factorings of earlier values on the same pattern. */
    previous?: Factorings,
  ) {
    const { A: core, mayBeDefinite } = system.traits;
    const { isHermitian, isSymmetric } = system.traits.mirroring;
    this.kind = mayBeDefinite
      ? "sparseCholesky"
      : isHermitian || isSymmetric
        ? "sparseLdl"
        : "sparseLu";
    this.isSearched = core.colIndices.length <= SMALL;
    if (previous?.plan && previous.kind === this.kind) {
      this.known = this.plan = previous.plan;
      this.isInherited = true;
    }
  }

  /**
   * Whether a look at the graph may overrate the factor many times. Balls grow fast in a tree and around
   * a hub, though both are easy to cut.
   */
  get mayBeFarOff(): boolean {
    const { rows, rowPointers, colIndices } = this.system.core;
    const nnz = colIndices.length;
    const isHub = (end: number, i: number): boolean =>
      i > 0 && (end - rowPointers[i - 1]) * rows > HUB * nnz;
    return nnz <= TREE_LIKE * rows || (nnz <= SMALL && rowPointers.some(isHub));
  }

  /** The size of the factor, as far as it is known. */
  private get size(): FactorSize {
    this.known ??= this.guess(this.system.traits.width);
    return this.known;
  }

  /** The work that is left, as far as it is known, for so many right-hand sides. */
  workFor(columns: number): number {
    const analysis = this.plan ? 0 : analysisWork(this.system.core) * (this.isReduced ? 1 / 2 : 1);
    return analysis + this.numericWork + (columns - 1) * this.solveWork;
  }

  /** The work of factoring, once the analysis is done. */
  get numericWork(): number {
    const { field } = this.system.core;
    return factorWork(
      this.size,
      field,
      field === "real" && suitsSingle(this.size) ? "single" : "double",
    );
  }

  /**
   * How many times too high the work may be. A guess takes a level of a search for a separator, and
   * long rows make the levels the thicker of the two.
   */
  get doubt(): number {
    if (this.plan) return 1;
    const { rows, colIndices } = this.system.core;
    const thickness = Math.sqrt(colIndices.length / rows / SHORT_ROW);
    return this.isSearched ? Math.min(Math.max(thickness, 1), DOUBT) : DOUBT;
  }

  /** The work of one solve with the factor. */
  get solveWork(): number {
    return PASS * this.size.nnz;
  }

  /** Looks for block triangular form, if the pattern is lopsided and a plan of `rival` work would pay for that. */
  seekBlocks(rival: () => number): void {
    const { core } = this.system;
    if (this.kind !== "sparseLu" || this.plan || this.isReduced || mirroredShare(core) >= LOPSIDED)
      return;
    const blocks = rival() > analysisWork(core) && findBlocks(this.input);
    if (!blocks) return;
    // The largest block is taken for a solid.
    const { order, nnz } = blocks.largest;
    const { multiplications, nnz: entries } = guessFactor(order, nnz, order ** (2 / 3), 2);
    this.known = { multiplications, nnz: entries + core.colIndices.length };
    this.isSearched = this.isReduced = true;
  }

  /** Takes the next step in learning the cost. If `isCheap` beside the alternatives, it takes the last. */
  learn(isCheap: boolean): void {
    if (!this.isSearched && !isCheap) this.known = this.guess(graphOfInput(this.input).width);
    else this.known = this.plan = this.planOf(this.kind, { zeroPivots: "replace" });
    this.isSearched = true;
  }

  /** The plans, once `plan` is known. Each is for when the one before it has failed. */
  candidates(): Candidate[] {
    const { kind, plan } = this;
    if (this.ready || !plan) return this.ready ?? [];
    const replace = { zeroPivots: "replace" } as const;
    const current = (made: SquarePlan): SquarePlan =>
      this.isInherited ? this.kept(made.renew(this.input)) : made;
    const list = [this.candidate(kind, replace, () => current(plan))];
    if (this.system.core.field === "real" && (suitsSingle(plan) || plan.memory > this.maxMemory)) {
      const options = { precision: "single" } as const;
      const single = plan.inPrecision("single");
      const method = kind === "sparseCholesky" ? methods.cg() : restarted(20);
      list.unshift({
        ...this.candidate(kind, { ...replace, ...options }, () => current(single), single.memory),
        method,
      });
    }
    if (kind === "sparseCholesky")
      list.push(
        this.candidate("sparseLdl", replace, () => planLdl(this.input, replace, plan.analysis)),
      );
    const careful = { pivotThreshold: 0.5 };
    list.push(this.candidate("sparseLu", careful, () => this.planOf("sparseLu", careful)));
    this.ready = list;
    return list;
  }

  /** The plan for a system that may have no solution. */
  leastSquares(): Candidate {
    const { method, recipe } = this.candidate(
      "sparseQr",
      {},
      () => this.kept(planQr(this.stage.inputOf(this.system.given), { maxMemory: this.maxMemory })),
      0,
    );
    return { method, recipe: { ...recipe, isLeastSquares: true } };
  }

  private get input(): Input {
    return this.stage.inputOf(this.system.core);
  }

  private guess(width: number): FactorSize {
    const { rows, colIndices } = this.system.core;
    return guessFactor(rows, colIndices.length, width, this.kind === "sparseLu" ? 2 : 1);
  }

  private kept<P extends FactorPlan>(plan: P): P {
    this.plans.push(plan);
    return plan;
  }

  private planOf(kind: Kind, options: SparseLuOptions): SquarePlan {
    const planner = { sparseCholesky: planCholesky, sparseLdl: planLdl, sparseLu: planLu }[kind];
    return this.kept(planner(this.input, { ...options, maxMemory: this.maxMemory }));
  }

  private candidate(
    name: string,
    options: object,
    planOf: () => FactorPlan,
    memory = this.plan?.memory ?? 0,
  ): Candidate {
    const matrix = name === "sparseQr" ? this.system.given : this.system.core;
    const build = (): Factorization => planOf().factor(this.stage.inputOf(matrix));
    const recipe = {
      name,
      options,
      call: `${name}(A${formatOptions(options)})`,
      memory,
      work: this.workFor(1),
      isExact: true,
      build,
    };
    return { method: methods.direct(), recipe };
  }
}
