// The loop of every solve: try a plan, judge what it gives, and move on to the next.
import { isFavardError } from "@favard/kernels";
import type { RunOptions, Status } from "@favard/krylov";
import { type Attempt, type AutomaticResult, type Cause, MEANINGS, type Plan } from "../result";
import type { Journal } from "./journal";

/** The tolerance that holds if none is given. */
export const DEFAULT_RTOL = 1e-8;

/** The tolerance as a share of `length`, which is that of `b`. */
export function toleranceOf({ rtol = DEFAULT_RTOL, atol = 0 }: RunOptions, length: number): number {
  return Math.max(rtol, atol / length || 0);
}

/** How a search ends. */
export interface Conclusion {
  readonly status: Status;
  /** By default these say what the status does. */
  readonly cause?: Cause;
  readonly message?: string;
  readonly errorEstimate?: number;
}

/** What came of running one plan. */
export interface Trial {
  readonly status: Status;
  /** Why it was left unfinished, if it was. */
  readonly cut?: string;
  /** Present if the search ends here. */
  readonly conclusion?: Conclusion;
}

/** What varies between searches: the plans, and the verdict on what each gives. */
export interface Contest<Candidate> {
  /** The next plan. Choosing it may take work, and fail. */
  take(): Candidate | undefined;
  planOf(candidate: Candidate | undefined): Plan;
  attempt(candidate: Candidate): Trial;
  /** Whether the search may go on after a plan, or the choice of one, has thrown. */
  survives(error: unknown, candidate: Candidate | undefined): boolean;
  /** Why every plan failed, given the usual account. */
  diagnose(failure: Conclusion): Conclusion;
}

/** What an error means for the search, if it is a plan's own. */
function outcomeOf(error: unknown): Attempt["outcome"] | undefined {
  if (!isFavardError(error) || error.code === "FAVARD_POLICY") return undefined;
  if (error.code === "FAVARD_MEMORY") return "over-budget";
  return error.code === "FAVARD_TIME_LIMIT" ? "time-limit" : "failed";
}

/** Runs plans until one concludes, a limit is reached, or none is left. */
export function search<Candidate>(contest: Contest<Candidate>, journal: Journal): Conclusion {
  for (;;) {
    const limit = journal.limit();
    if (limit) return { status: limit };
    const [start, before] = [performance.now(), journal.iterations];
    let candidate: Candidate | undefined;
    try {
      candidate = journal.setUp(() => contest.take());
      if (!candidate) break;
      const { status, cut, conclusion } = contest.attempt(candidate);
      journal.record(
        contest.planOf(candidate),
        cut ? "abandoned" : status,
        cut ?? MEANINGS[status],
        start,
        before,
      );
      if (conclusion) return conclusion;
    } catch (error) {
      const outcome = outcomeOf(error);
      if (!outcome || journal.isInterrupted || !contest.survives(error, candidate)) throw error;
      journal.record(contest.planOf(candidate), outcome, (error as Error).message, start, before);
      if (outcome === "time-limit") return { status: outcome };
    }
  }
  const last = journal.attempts.findLast(({ outcome }) => outcome !== "over-budget");
  if (!last) return contest.diagnose({ status: "stagnated", cause: "memory" });
  const status = last.outcome in MEANINGS ? (last.outcome as Status) : "stagnated";
  return contest.diagnose({
    status,
    cause: "no-plan",
    message: `plan converged (in the last, ${last.reason})`,
  });
}

/** The part of a result that every search fills in alike. */
export function reportOf(
  { status, cause, message, errorEstimate }: Conclusion,
  { iterations, matvecs, history, attempts }: Journal,
  residualNorm: number,
): Omit<AutomaticResult, "x" | "relativeResidual" | "backwardError" | "plan"> {
  const converged = status === "converged";
  if (converged && iterations > 0) history[iterations] = residualNorm;
  return {
    ...{ converged, status, iterations, matvecs, residualNorm, history, attempts },
    ...(converged
      ? cause && { cause, message }
      : { cause: cause ?? status, message: message ?? MEANINGS[status] }),
    ...(errorEstimate !== undefined && { errorEstimate }),
  };
}
