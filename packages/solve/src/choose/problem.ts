import type { Field, Operator } from "@favard/kernels";
import type { Csr } from "@favard/kernels/internal-data";
import { runtime } from "@favard/kernels/internal-heap";
import type { AmgPreconditioner, DistributedOperator } from "@favard/preconditioners";
import { type Share, shareOf } from "@favard/preconditioners/internal";
import { actsHermitian, PROBES } from "../inspect/hermitian";
import { type Projection, withoutSpan } from "../inspect/null-space";
import { SharedSystem } from "../inspect/shared-system";
import type { Stage } from "../inspect/stage";
import { System } from "../inspect/system";
import type { SolveOptions } from "../options";
import { COST } from "../predict/costs";
import { productWork } from "../predict/work";
import { defaultMemory } from "./budget";
import { iterativeCandidates, withFixedPreconditioner } from "./candidates";
import { Factorings } from "./factorings";
import type { Candidate } from "./plans";
import { sharedCandidates } from "./shared-candidates";

/** The vectors that every solver keeps. */
const DRIVER_VECTORS = 5;
/** Any plan touches about this many doubles for each entry. */
const LEAST_WORK = 128;
/** No iteration gets through with fewer products. */
const LEAST_PRODUCTS = 20;

/** What was built for earlier values on the same pattern. */
export interface Inheritance {
  readonly factorings?: Factorings;
  readonly multigrid?: AmgPreconditioner;
  /** Whether to work on the matrix as given, so that its factors can serve a loop. */
  readonly keepsForm?: boolean;
}

/** A square operator, what is known of it, and the plans that suit it. */
export class Problem {
  /** What its entries show, if it has any. */
  readonly system: System | undefined;
  /** What stands between it and `core`, on one process or several. */
  readonly form: System | SharedSystem | undefined;
  /** This process's rows, if it is split between several. */
  readonly share: Share | undefined;
  /** Over all processes: its order, and the stored entries that a product reads. */
  readonly order: number;
  readonly entries: number;
  /** The operator that plans work on. */
  readonly core: Operator;
  readonly isHermitian: boolean;
  readonly factorings: Factorings | undefined;
  /** Products spent on looking at it. */
  readonly probes: number = 0;
  readonly maxMemory: number;
  /** These take from `b` what is known to lie outside the range, and from `x` the known null vectors. */
  readonly intoRange: Projection | undefined;
  readonly outOfNullSpace: Projection | undefined;
  private list: readonly Candidate[] | undefined;
  private readonly makeList: () => Candidate[];

  constructor(
    readonly A: Operator,
    entries: Csr | undefined,
    readonly field: Field,
    options: SolveOptions,
    stage: Stage,
    inherited: Inheritance,
  ) {
    const {
      preconditioner,
      maxMemory = defaultMemory(),
      coordinates,
      blockSize,
      nullSpace,
    } = options;
    runtime().pool.expect(LEAST_WORK * (entries?.data.length ?? 0));
    const system =
      entries && new System(entries, stage, preconditioner === undefined && !inherited.keepsForm);
    this.system = system;
    const share = shareOf(A);
    const whole = share && (A as DistributedOperator);
    this.share = share;
    this.order = whole?.order ?? A.rows;
    this.entries = whole?.nnz ?? system?.core.colIndices.length ?? 10 * A.rows;
    this.maxMemory = maxMemory;
    const shared = whole && new SharedSystem(whole, share, field, preconditioner === undefined);
    const form = system ?? shared;
    this.form = form;
    this.core = shared?.core ?? system?.traits.matrix ?? A;
    this.isHermitian =
      system?.traits.mirroring.isHermitian ?? shared?.isHermitian ?? actsHermitian("A", A, field);
    const given = nullSpace && withoutSpan(A, nullSpace);
    this.outOfNullSpace = given ?? (form?.isFloating ? form.intoRange : undefined);
    this.intoRange = (this.isHermitian && form?.isPlain !== false && given) || form?.intoRange;
    if (shared && preconditioner === undefined) {
      const hints = {
        coordinates,
        blockSize,
        previous: shared.scaling ? undefined : inherited.multigrid,
      };
      const isSingular = this.outOfNullSpace !== undefined;
      this.makeList = () => sharedCandidates(shared, isSingular, hints, maxMemory);
      return;
    }
    if (!system || preconditioner !== undefined) {
      const M = preconditioner === "none" ? undefined : preconditioner;
      this.probes = system || share ? 0 : PROBES;
      this.makeList = () =>
        withFixedPreconditioner(
          M,
          this.isHermitian && (!M || actsHermitian("preconditioner", M, field)),
        );
      return;
    }
    this.factorings = new Factorings(system, stage, maxMemory, inherited.factorings);
    this.makeList = () =>
      iterativeCandidates(system, this, { coordinates, blockSize, previous: inherited.multigrid });
  }

  /** The iterative plans, in the order in which to try them. */
  get candidates(): readonly Candidate[] {
    this.list ??= this.makeList();
    return this.list;
  }

  /** The least work that any iteration takes. A factorisation that costs no more needs no comparison. */
  get leastIteration(): number {
    return 2 * COST.run + LEAST_PRODUCTS * productWork(this);
  }

  get hasEntries(): boolean {
    return this.system !== undefined || this.share !== undefined;
  }

  /** The bytes that `candidate` is likely to take, beside the caller's own arrays. */
  memoryOf({ method, recipe }: Candidate): number {
    const { system, A } = this;
    // Processes must agree on the plans, whatever their own number of rows.
    if (this.share) return 0;
    const vectors = Math.min(method.vectors, A.rows + 1) + DRIVER_VECTORS;
    const layout = system && !recipe.isExact ? this.entries * (A.field === "complex" ? 20 : 12) : 0;
    return recipe.memory + layout + vectors * A.rows * (this.field === "complex" ? 16 : 8);
  }
}
