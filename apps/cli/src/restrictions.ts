// The flags `--constraints` and `--bounds` of `favard solve`.
import type { SparseMatrix, Vector } from "@favard/kernels";
import type { Bounds, SolveOptions } from "@favard/solve";
import { UsageError } from "./failure";
import { loadColumns, loadMatrix } from "./input";
import { methodOf, type StrategyFlags } from "./strategy-flags";

/** The flags that restrict `x`. */
export interface RestrictionFlags {
  constraints?: string;
  constraintValues?: string;
  bounds?: string;
}

async function loadVector(length: number, source: string): Promise<Vector> {
  const columns = await loadColumns(length, source, {});
  if (columns.length > 1)
    throw new UsageError(`${source}: expected one column, but found ${columns.length}`);
  return columns[0];
}

async function loadSide(length: number, text: string): Promise<Bounds["lower"]> {
  if (text.trim() === "") return undefined;
  const number = Number(text.replace(/^([+-]?)inf$/i, "$1Infinity"));
  if (!Number.isNaN(number) || /^nan$/i.test(text)) return number;
  const side = await loadVector(length, text);
  if (side instanceof Float64Array) return side;
  throw new UsageError(`${text}: expected real bounds, but found complex numbers`);
}

/** The options of `solve` that the flags ask for, if they ask for any. */
export async function loadRestrictions(
  A: SparseMatrix,
  flags: RestrictionFlags & StrategyFlags,
): Promise<SolveOptions | undefined> {
  const { constraints, constraintValues, bounds, damping } = flags;
  if (constraintValues !== undefined && constraints === undefined)
    throw new UsageError("--constraint-values needs --constraints");
  if (constraints === undefined && bounds === undefined) return undefined;
  if (methodOf({ ...flags, damping: undefined }) !== undefined)
    throw new UsageError("--constraints and --bounds choose the method themselves, so name none");
  const sides = bounds?.split(",");
  if (sides && sides.length !== 2)
    throw new UsageError(
      `--bounds: expected lower,upper, such as 0,1 or floor.mtx, but got ${bounds}`,
    );
  const matrix = constraints === undefined ? undefined : await loadMatrix(constraints);
  const values =
    matrix && constraintValues ? await loadVector(matrix.rows, constraintValues) : undefined;
  return {
    ...(matrix && { constraints: { matrix, values } }),
    ...(sides && {
      bounds: { lower: await loadSide(A.cols, sides[0]), upper: await loadSide(A.cols, sides[1]) },
    }),
    ...(damping !== undefined && { damping }),
  };
}
