import type { Operator, SparseMatrix, Vector } from "@favard/kernels";
import { type RunOptions, type SolveResult, solvers } from "@favard/krylov";
import { preconditioners } from "@favard/preconditioners";
import { type AutomaticResult, type Plan, solve } from "@favard/solve";
import { lookUp } from "../../compute/read-settings";
import { type Entry, nameOf } from "../settings";
import type { Source } from "./source";

/** What came of a contestant's solve. */
export interface Outcome {
  readonly result: SolveResult & Partial<AutomaticResult>;
  /** The preconditioner that gave `x`, if there was one and it can be had. */
  preconditioner(): Operator | undefined;
}

/** One way to solve the system. */
export interface Contestant extends Entry {
  readonly name: string;
  /** The setting to blame if it throws. */
  readonly setting: string;
  /** Code that does the same, given `A`, `b`, `options` and `report`. */
  readonly source: Source;
  /** Does the set-up, and returns the solve. */
  prepare(A: SparseMatrix): (b: Vector, options: RunOptions) => Outcome;
}

/** The preconditioner of a plan, which gives its options only in the text of its call. */
function rebuild(A: SparseMatrix, { preconditioner, call }: Plan): Operator | undefined {
  const build: ((A: SparseMatrix, options?: object) => Operator) | undefined = lookUp(
    preconditioners,
    preconditioner,
  )?.build;
  const written = call.match(/preconditioner: \w+\(A, (\{.*?\})\)/)?.[1];
  return build?.(A, written && JSON.parse(written.replace(/(\w+): /g, '"$1": ')));
}

/** `solve`, which chooses for itself. */
export const automatic: Contestant = {
  name: "solve",
  method: "solve",
  preconditioner: "none",
  setting: "mode",
  source: { imports: [["solve", "solve"]], lines: ['report("solve", solve(A, b, options));'] },
  prepare: (A) => (b, options) => {
    const result = solve(A, b, options);
    return { result, preconditioner: () => rebuild(A, result.plan) };
  },
};

/** The entry at `index` of a race. */
export function racer(entry: Entry, index: number): Contestant {
  const { method, preconditioner } = entry;
  const name = nameOf(entry);
  const isPlain = preconditioner === "none";
  const options = isPlain ? "options" : `{ ...options, preconditioner: ${preconditioner}(A) }`;
  return {
    ...entry,
    name,
    setting: `race${index}`,
    source: {
      imports: [
        ["krylov", method],
        ...(isPlain ? [] : [["preconditioners", preconditioner] as const]),
      ],
      lines: [`report("${name}", ${method}(A, b, ${options}));`],
    },
    prepare(A) {
      const solver = lookUp(solvers, method)?.solver;
      const build = lookUp(preconditioners, preconditioner)?.build;
      if (!solver) throw new Error(`There is no method called “${method}”.`);
      if (!build && !isPlain)
        throw new Error(`There is no preconditioner called “${preconditioner}”.`);
      const M = build?.(A);
      return (b, given) => ({
        result: solver(A, b, { ...given, preconditioner: M }),
        preconditioner: () => M,
      });
    },
  };
}
