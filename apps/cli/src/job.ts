import { type Field, norm } from "@favard/kernels";
import { type InputFlags, loadInput, loadRightHandSides } from "./input";
import { loadRestrictions, type RestrictionFlags } from "./restrictions";
import { type Outcomes, prepareStrategy } from "./strategy";
import type { StrategyFlags } from "./strategy-flags";

/** The flags that define what `favard solve` computes. */
export interface JobFlags extends StrategyFlags, InputFlags, RestrictionFlags {
  rhs?: string;
  threads?: number;
}

/** What `favard solve` has computed. */
export interface Finished extends Outcomes {
  readonly matrix: { rows: number; cols: number; nnz: number; field: Field };
  /** The norm of each right-hand side. */
  readonly rhsNorms: readonly number[];
  /** Whether the matrix's file has right-hand sides of its own. */
  readonly hasOwnRhs: boolean;
  /** Milliseconds, with the set-up and without the reading. */
  readonly time: number;
  readonly processes?: number;
}

/** Reads and solves on this process. */
export async function solveHere(source: string, flags: JobFlags): Promise<Finished> {
  const { matrix: A, rightHandSides } = await loadInput(source, flags);
  const columns = await loadRightHandSides(A, flags.rhs, flags);
  const restrictions = await loadRestrictions(A, flags);
  const start = performance.now();
  const outcomes = prepareStrategy(A, flags, restrictions)(columns);
  const time = performance.now() - start;
  const { rows, cols, nnz, field } = A;
  return {
    ...outcomes,
    time,
    matrix: { rows, cols, nnz, field },
    rhsNorms: columns.map(norm),
    hasOwnRhs: rightHandSides !== undefined,
  };
}
