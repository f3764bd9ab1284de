import { ComplexVector, isFavardError, MemoryError, type Operator } from "@favard/kernels";
import { mul, re } from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { asOperator, type Rows } from "../options";
import { MEANINGS, type Plan, plainPlan } from "../result";
import { Journal } from "../run/journal";
import { type Conclusion, type Contest, search, type Trial } from "../run/search";
import { matrixOf } from "./columns";
import { generalRoutes } from "./general/routes";
import { hermitianRoutes } from "./hermitian/routes";
import { checkEigenOptions, type Eigenpairs, type EigenpairsOptions } from "./options";
import { LAST_RESORT, Pencil } from "./pencil";
import { isLimit, type Route, tooMany } from "./route";
import type { Verdict } from "./verdict";

/** The routes in the order in which to try them. An operator of modest order is in the end made a matrix. */
function* routesOf(A: Operator, pencil: Pencil): Generator<Route, undefined> {
  yield* pencil.isHermitian ? hermitianRoutes(pencil) : generalRoutes(pencil);
  if (!pencil.entries && pencil.order <= LAST_RESORT)
    yield* routesOf(A, new Pencil(A, pencil.options, true));
}

/** Tries the routes in turn, and keeps the best that any gives. */
class EigenContest implements Contest<Route> {
  best: { route: Route; verdict: Verdict; isFinished: boolean } | undefined;
  /** The first error that ended a route. */
  error: unknown;

  constructor(
    private readonly routes: Iterator<Route, undefined>,
    private readonly journal: Journal,
  ) {}

  take(): Route | undefined {
    return this.routes.next().value;
  }

  planOf(route: Route | undefined): Plan {
    return route?.plan ?? plainPlan("iterative", "none", "none", "");
  }

  attempt(route: Route): Trial {
    const { goal, tolerance, unit, options } = route.pencil;
    const finding = route.run(this.journal);
    if (!finding) return { status: "indefinite" };
    const { isCounted, pairs, status } = finding;
    if (isCounted && options.count !== undefined && pairs.length < goal.count)
      throw tooMany(pairs.length, goal.count);
    const asked =
      isCounted && !goal.range ? { ...goal, count: Math.min(goal.count, pairs.length) } : goal;
    const verdict = tolerance.judge(finding, asked, unit);
    const { conclusion } = verdict;
    const [isFinished, isConverged] = [status === "converged", conclusion.status === "converged"];
    const { best } = this;
    if (
      !best ||
      isConverged ||
      (isFinished === best.isFinished ? verdict.worst < best.verdict.worst : isFinished)
    )
      this.best = { route, verdict, isFinished };
    if (isConverged || isLimit(status, this.journal))
      return { status: conclusion.status, conclusion };
    return { status: conclusion.status, cut: isFinished ? conclusion.message : undefined };
  }

  survives(error: unknown): boolean {
    this.error ??= error;
    return isFavardError(error) && !error.code.startsWith("FAVARD_ARGUMENT");
  }

  diagnose(failure: Conclusion): Conclusion {
    if (!this.best && this.error) throw this.error;
    const conclusion = this.best?.verdict.conclusion ?? failure;
    if (!(this.error instanceof MemoryError) || conclusion.cause === "rounding") return conclusion;
    return {
      ...conclusion,
      cause: "memory",
      message: `${conclusion.message}, and ${this.error.message}`,
    };
  }
}

/**
 * Finds eigenpairs of `A x = λ x`, of `A x = λ M x`, or with damping of `(λ² M + λ C + A) x = 0`, and
 * chooses the method for you. Each value is judged by an estimate of its error, and a method that
 * fails hands over to the next. Repeated eigenvalues come as often as they occur. Failing to converge
 * is a result.
 *
 * @throws ArgumentRangeError if `count` exceeds the finite eigenvalues, `mass` has the wrong size, or
 * both it and `A` are Hermitian and indefinite.
 * @throws MemoryError if no method fits in `maxMemory`.
 * @example
 * const { values, vectors } = eigenpairs(K, { mass: M, count: 20, near: 0 });
 * const audible = eigenpairs(K, { mass: M, fixed, between: [0, (2 * Math.PI * 200) ** 2] });
 */
export function eigenpairs(A: Operator | Rows, options: EigenpairsOptions = {}): Eigenpairs {
  const start = performance.now();
  const operator = asOperator(A);
  checkEigenOptions(operator, options);
  const given = new Pencil(operator, options);
  const journal = new Journal(options, start, 1);
  const contest = new EigenContest(routesOf(operator, given), journal);
  const { status, cause, message } = withLimits({ maxMemory: options.maxMemory }, () =>
    search(contest, journal),
  );
  const { route, verdict } = contest.best ?? {};
  const pencil = route?.pencil ?? given;
  const { pairs = [], errorEstimates = [], complete } = verdict ?? {};
  const values = pairs.map(({ value }) => mul(pencil.unit, value));
  const converged = status === "converged";
  return {
    values: pencil.isHermitian ? Float64Array.from(values, re) : ComplexVector.from(values),
    vectors: matrixOf(
      pairs.map(({ vector }) => pencil.restore(vector)),
      operator.rows,
      pencil.isHermitian ? pencil.field : "complex",
    ),
    residualNorms: Float64Array.from(pairs, ({ residualNorm }) => residualNorm),
    errorEstimates: Float64Array.from(errorEstimates, (error) => pencil.unit * error),
    ...{ converged, status, iterations: journal.iterations, matvecs: journal.matvecs },
    plan: contest.planOf(route),
    attempts: journal.attempts,
    ...(converged
      ? cause && { cause, message }
      : { cause: cause ?? status, message: message ?? MEANINGS[status] }),
    ...(complete !== undefined && { complete }),
  };
}
