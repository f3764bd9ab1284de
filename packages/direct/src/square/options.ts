import { checkChoice, type OptionChecks } from "@favard/kernels/internal-checks";
import { checkLimit } from "../preconditioner";
import { checkOrdering, type Ordering } from "../symbolic/analysis";

/** The options of every factorisation. */
export interface FactorOptions {
  /** The order of elimination. Default `"auto"`. */
  readonly ordering?: Ordering;
  /** The most bytes for the factors and the work. Default: no limit but the heap's 4 GiB. */
  readonly maxMemory?: number;
}

/** The options of the factorisations of a square matrix. */
export interface EliminationOptions extends FactorOptions {
  /**
   * What to do about a singular matrix. `"replace"` takes 1 for each pivot that is lost in
   * rounding, which gives a solution of every consistent system. `"throw"` refuses the matrix.
   */
  readonly zeroPivots?: "throw" | "replace";
  /**
   * `"single"` stores and computes the factors of a real matrix in half the memory and about half
   * the time. Solves then have at most seven digits, so use it as a preconditioner. Default `"double"`.
   */
  readonly precision?: "single" | "double";
}

/** Checks for `FactorOptions`. */
export function factorChecks(): OptionChecks<FactorOptions> {
  return { ordering: checkOrdering, maxMemory: checkLimit };
}

/** Checks for `EliminationOptions`. */
export function eliminationChecks(): OptionChecks<EliminationOptions> {
  return {
    ...factorChecks(),
    zeroPivots: (name, value) => checkChoice(name, value, ["throw", "replace"]),
    precision: (name, value) => checkChoice(name, value, ["single", "double"]),
  };
}
