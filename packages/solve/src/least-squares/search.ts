// The solves with an operator that is not square.

import type { Factorization } from "@favard/direct";
import { type FactorPlan, partsOf } from "@favard/direct/internal";
import { type DenseMatrix, MemoryError, norm, type Operator } from "@favard/kernels";
import { type Csr, fieldOf, hasPattern } from "@favard/kernels/internal-data";
import { lsmr, lsqr } from "@favard/krylov";
import { defaultMemory } from "../choose/budget";
import type { Built } from "../choose/plans";
import { Stage } from "../inspect/stage";
import { sumOf, zeros } from "../inspect/vectors";
import type { SolveOptions } from "../options";
import { type AutomaticResult, MEANINGS } from "../result";
import { Journal } from "../run/journal";
import { substitute } from "../run/runner";
import { type Contest, DEFAULT_RTOL, reportOf, search, toleranceOf } from "../run/search";
import type { Job, Solver } from "../run/square";
import { perturbationOf, relativeError } from "../verify/error-estimate";
import { type Fit, FitJudge } from "./judge";
import { type FitEnding, refineNormally } from "./normal";
import { type FitPlan, fitPlans, iterativePlan } from "./plans";

/** Corrections that one plan may make, and how much more each run of an iteration is asked for. */
const MAX_ROUNDS = 4;
const TIGHTENING = 1e-3;

/** Least-squares and minimum-norm solutions, with the plan that worked kept. */
export class FitSolver implements Solver {
  private readonly stage = new Stage();
  private judge: FitJudge | undefined;
  private plans: FitPlan[] | undefined;
  private current: { plan: FitPlan; built: Built | undefined } | undefined;

  constructor(
    private readonly A: Operator,
    private readonly entries: Csr | undefined,
    private readonly options: SolveOptions,
    private readonly kept: { plan?: FactorPlan } = {},
  ) {}

  solve(job: Job): AutomaticResult {
    const { A, entries, stage } = this;
    const { preconditioner, maxMemory = defaultMemory() } = this.options;
    const M = preconditioner === "none" ? undefined : preconditioner;
    const own = iterativePlan(A, M ? "given" : "none", () => M);
    if (!entries) return this.withoutEntries(own, job);
    try {
      this.judge ??= new FitJudge(entries, stage);
      this.plans ??= preconditioner
        ? [own]
        : fitPlans(entries, this.judge.adjoint, stage, maxMemory, this.kept);
      return this.search(
        this.judge,
        this.plans.slice(Math.max(0, this.plans.indexOf(this.current?.plan ?? own))),
        job,
      );
    } finally {
      stage.clear();
    }
  }

  guess(): DenseMatrix | undefined {
    return undefined;
  }

  update(A: Operator, entries: Csr): Solver {
    this.drop();
    return new FitSolver(
      A,
      entries,
      this.options,
      entries.field === this.entries?.field && hasPattern(entries, this.entries) ? this.kept : {},
    );
  }

  close(): void {
    this.drop();
    this.kept.plan?.analysis.discard();
  }

  private drop(): void {
    if (this.current?.built && this.current.plan.plan.kind === "direct")
      partsOf(this.current.built)?.discard(false);
    this.current = undefined;
  }

  /** An operator has no rows to judge by, so the method's own test stands. */
  private withoutEntries(
    { plan, build }: FitPlan,
    { b, x0, options, start }: Job,
  ): AutomaticResult {
    const result = (plan.method === "lsqr" ? lsqr : lsmr)(this.A, b, {
      ...options,
      x0,
      preconditioner: build(),
    });
    const { status, iterations, relativeResidual } = result;
    const attempt = {
      ...plan,
      outcome: status,
      reason: MEANINGS[status],
      iterations,
      time: performance.now() - start,
    };
    return {
      ...result,
      backwardError: relativeResidual,
      plan,
      attempts: [attempt],
      ...(status !== "converged" && { cause: status, message: MEANINGS[status] }),
    };
  }

  private search(judge: FitJudge, plans: FitPlan[], job: Job): AutomaticResult {
    const { b, x0, options } = job;
    const size = norm(b);
    const journal = new Journal(options, job.start, size);
    const rtol = toleranceOf(options, size);
    const measure = (x: Fit["x"]): Fit => {
      journal.matvecs += 2;
      return judge.measure(x, b, rtol, options.rtol === undefined);
    };
    const first = measure(x0 && size > 0 ? x0 : zeros(this.A.cols, fieldOf(b)));
    journal.history.push(norm(first.r));
    let best = { fit: first, plan: plans[0] };
    const contest: Contest<FitPlan> = {
      take: () => plans.shift(),
      planOf: (candidate = best.plan) => candidate.plan,
      survives: (_, candidate) => candidate?.plan.preconditioner !== "given",
      attempt: (plan) => {
        if (this.current?.plan !== plan) {
          this.drop();
          this.current = { plan, built: journal.setUp(plan.build) };
        }
        const { built } = this.current;
        const ending = plan.isNormal
          ? refineNormally(built as Factorization, first, measure, journal)
          : this.refine(plan, built, first, measure, journal, rtol);
        const { status, errorEstimate, fit } = ending;
        if (status === "converged" || fit.given.relative < best.fit.given.relative)
          best = { fit, plan };
        const isCut =
          status === "max-iterations" && !journal.limit() && plan.patience !== undefined;
        const isEnd = status === "converged" || status === "stopped";
        return {
          status,
          cut: isCut ? "a factorisation promised to be sooner" : undefined,
          conclusion: isEnd ? { status, errorEstimate } : undefined,
        };
      },
      diagnose({ status, cause, message }) {
        if (cause === "memory")
          throw new MemoryError(`No plan fits: ${journal.attempts[0].reason}`);
        return { status, cause, message: `no ${message}` };
      },
    };
    const isSolved = first.criterion === "residual" || first.imbalance === 0;
    const conclusion = isSolved ? ({ status: "converged" } as const) : search(contest, journal);
    const { fit } = best;
    return {
      x: fit.x,
      ...reportOf(conclusion, journal, norm(fit.r)),
      relativeResidual: fit.given.relative,
      criterion: conclusion.status === "converged" ? fit.criterion : undefined,
      normalResidualNorm: fit.normalResidualNorm,
      backwardError: Math.min(fit.imbalance, fit.balanced.backward),
      plan: best.plan.plan,
    };
  }

  /** Corrects `start` by one plan, until the judge accepts it or it stops getting better. */
  private refine(
    { plan, patience }: FitPlan,
    built: Built | undefined,
    start: Fit,
    measure: (x: Fit["x"]) => Fit,
    journal: Journal,
    rtol: number,
  ): FitEnding {
    const isDirect = plan.kind === "direct";
    const solver = plan.method === "lsqr" ? lsqr : lsmr;
    let fit = start;
    for (let round = 0; ; round++) {
      const { x, status } = journal.run((limits) => {
        if (isDirect) return substitute(built as Factorization, fit.r, limits);
        const maxIterations = patience && Math.min(patience, limits.maxIterations ?? Infinity);
        return solver(this.A, fit.r, {
          ...limits,
          ...(maxIterations && { maxIterations }),
          preconditioner: built,
          rtol: rtol * TIGHTENING ** Math.min(round, 1),
        });
      });
      const next = measure(sumOf(fit.x, x));
      const hasGained = round === 0 || next.imbalance < fit.imbalance / 2;
      if (hasGained || next.criterion) fit = next;
      if (fit.criterion && (isDirect || status === "converged" || round > 0)) {
        const isUnique = isDirect && built?.rank === Math.min(this.A.rows, this.A.cols);
        const error = isUnique
          ? (built as Factorization).solve(perturbationOf(fit, fit.r, 1))
          : undefined;
        const errorEstimate = error && relativeError(error, fit.x);
        // Heavy rows cost QR digits that one correction wins back.
        if (round === 0 && Number(errorEstimate) > DEFAULT_RTOL && !journal.limit()) continue;
        return { fit, status: "converged", errorEstimate };
      }
      if (status !== "converged" && status !== "stagnated") return { fit, status };
      if (!hasGained || round === MAX_ROUNDS || journal.limit())
        return { fit, status: journal.limit() ?? "stagnated" };
    }
  }
}
