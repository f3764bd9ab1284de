import type { Operator, SparseMatrix, Vector } from "@favard/kernels";
import { type RunOptions, type SolveResult, solvers } from "@favard/krylov";
import { preconditioners } from "@favard/preconditioners";
import { type AutomaticResult, type Plan, solve } from "@favard/solve";
import { SettingError } from "../../compute/fault";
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
  /** Code that does the same, given `A`, `b`, `options` and, in a race, `report`. */
  readonly source: Source;
  /** Does the set-up, and returns the solve. */
  prepare(A: SparseMatrix): (b: Vector, options: RunOptions) => Outcome;
}

/** The preconditioner of a plan. */
function rebuild(A: SparseMatrix, { preconditioner, options }: Plan): Operator | undefined {
  const build: ((A: SparseMatrix, options?: object) => Operator) | undefined = lookUp(
    preconditioners,
    preconditioner,
  )?.build;
  return build?.(A, options.preconditioner);
}

/** `solve`, which chooses for itself. */
export const automatic: Contestant = {
  name: "solve",
  method: "solve",
  preconditioner: "none",
  setting: "mode",
  source: {
    imports: [["solve", "solve"]],
    lines: [
      "const { x, status, iterations, relativeResidual } = solve(A, b, options);",
      "console.log(status, iterations, relativeResidual);",
    ],
  },
  prepare: (A) => (b, options) => {
    const result = solve(A, b, options);
    return { result, preconditioner: () => rebuild(A, result.plan) };
  },
};

function sourceOf(entry: Entry): Source {
  const { method, preconditioner } = entry;
  const report = (options: string): string[] => [
    `report("${nameOf(entry)}", ${method}(A, b, ${options}));`,
  ];
  if (preconditioner === "none") return { imports: [["krylov", method]], lines: report("options") };
  return {
    imports: [
      ["krylov", method],
      ["preconditioners", preconditioner],
    ],
    lines: report(`{ ...options, preconditioner: ${preconditioner}(A) }`),
  };
}

/** The entry at `index` of a race. Its names may come from a link, and so are checked first. */
export function racer(entry: Entry, index: number): Contestant {
  const setting = `race${index}`;
  const solver = lookUp(solvers, entry.method)?.solver;
  const build = lookUp(preconditioners, entry.preconditioner)?.build;
  if (!solver) throw new SettingError(setting, `There is no method called “${entry.method}”.`);
  if (!build && entry.preconditioner !== "none")
    throw new SettingError(setting, `There is no preconditioner called “${entry.preconditioner}”.`);
  return {
    ...entry,
    name: nameOf(entry),
    setting,
    source: sourceOf(entry),
    prepare(A) {
      const M = build?.(A);
      return (b, options) => ({
        result: solver(A, b, { ...options, preconditioner: M }),
        preconditioner: () => M,
      });
    },
  };
}
