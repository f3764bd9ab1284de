// What every kind of solver does between its public call and the driver.
import { ArgumentRangeError, type Field, type Operator } from "@favard/kernels";
import {
  type Check,
  checkLength,
  checkOperator,
  checkOptions,
  checkSquare,
} from "@favard/kernels/internal-checks";
import { asFiniteVector, commonField, fieldOf } from "@favard/kernels/internal-data";
import type { Arena } from "@favard/kernels/internal-heap";
import { Driver } from "./driver";
import type { GroupMethod } from "./method";
import type { SolverOptions } from "./options";
import { agreeOnField } from "./processes";
import type { Problem } from "./solution";
import { System } from "./system";

/** Checks the options, and that the preconditioner fits the columns of `A`. */
export function checkSolverOptions(
  A: Operator,
  options: Pick<SolverOptions, "preconditioner">,
  checks: Readonly<Record<string, Check>>,
): void {
  checkOptions(options, checks);
  const { rows = A.cols, cols = A.cols } = options.preconditioner ?? {};
  if (rows === A.cols && cols === A.cols) return;
  throw new ArgumentRangeError("preconditioner", `size ${A.cols}×${A.cols}`, `${rows}×${cols}`);
}

/** Throws unless the argument `name` is a square operator. */
export function checkSquareOperator(A: unknown, name = "A"): asserts A is Operator {
  checkOperator(name, A);
  checkSquare(name, A);
}

/** The right-hand side and the guess, checked against `A`. */
export function problemOf(
  A: Operator,
  rhs: unknown,
  guess: unknown,
  name = "b",
  guessName = "x0",
): Problem {
  const b = asFiniteVector(name, rhs);
  const x0 = guess === undefined ? undefined : asFiniteVector(guessName, guess);
  checkLength(name, b.length, A.rows, "the rows of A");
  if (x0) checkLength(guessName, x0.length, A.cols, "the columns of A");
  return { b, x0 };
}

/** The field of the data: complex if the matrix, the preconditioner or any vector is. */
export function fieldOfProblems(
  A: Operator,
  problems: readonly Problem[],
  preconditioner?: Operator,
): Field {
  const fields = new Set(problems.flatMap(({ b, x0 }) => [fieldOf(b), x0 && fieldOf(x0)]));
  return agreeOnField(A, commonField(A.field, preconditioner?.field, ...fields));
}

/** Lays out `A`, the preconditioner and the vectors of `method`, for data of `field`. */
export function buildDriver<Own>(
  method: GroupMethod<Own>,
  A: Operator,
  options: Own & Pick<SolverOptions, "preconditioner">,
  field: Field,
  systemCount: number,
  arena: Arena,
): Driver {
  const system = new System(A, options.preconditioner, field, arena, method.complex?.(options));
  return new Driver(system, method.prepare(system, options, systemCount), systemCount);
}
