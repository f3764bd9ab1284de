// The iterative plans that suit a matrix, and what each is expected to cost.
import type { Operator, SparseMatrix } from "@favard/kernels";
import {
  type AmgOptions,
  type AmgPreconditioner,
  amg,
  fieldSplit,
  ic0,
  ict,
  ilu0,
  ilut,
  jacobi,
} from "@favard/preconditioners";
import type { System } from "../inspect/system";
import {
  type Candidate,
  fixed,
  formatOptions,
  type Method,
  methods,
  type Recipe,
  restarted,
} from "./plans";

/** The plans when only the method can be chosen. */
export function withFixedPreconditioner(
  M: Operator | undefined,
  isHermitian: boolean,
): Candidate[] {
  const first = isHermitian
    ? [methods.cg(), methods.minres()]
    : [...(M ? [restarted(50)] : []), methods.idrs(), methods.bicgstab()];
  const list = [...first, restarted(300)].map((method) => ({ method, recipe: fixed(M) }));
  return isHermitian ? [...list, { method: methods.minresQlp(), recipe: fixed(undefined) }] : list;
}

/** What helps multigrid. */
export interface Hints extends Pick<AmgOptions, "coordinates" | "blockSize"> {
  /** One that was built for earlier values on the same pattern. */
  readonly previous?: AmgPreconditioner;
}

/** Below this order, multigrid does not repay its set-up. */
const MULTIGRID_ORDER = 10_000;

/** The iterative plans that suit `system`, whose separators have about `width` unknowns, most promising first. */
export function iterativeCandidates(
  system: System,
  width: number,
  { previous, ...hints }: Hints,
): Candidate[] {
  const { traits } = system;
  const { matrix: A, diagonal, dominance, mayBeDefinite } = traits;
  const { isHermitian } = traits.mirroring;
  const entryBytes = A.field === "real" ? 12 : 20;
  /** `copies` and `work` are the memory and the work, over the entries of `A`. */
  const recipe = <const Options extends object = never>(
    name: string,
    build: (A: SparseMatrix, options?: Options) => Operator,
    copies: number,
    work: number,
    options?: Options,
  ): Recipe => ({
    name,
    options,
    call: `${name}(A${formatOptions(options ?? {})})`,
    memory: copies * entryBytes * A.nnz + 2 * entryBytes * A.rows,
    work: (work * A.nnz * entryBytes) / 12,
    build: () => build(A, options),
  });
  const list: Candidate[] = [];
  const add = (method: Method, made: Recipe): number => list.push({ method, recipe: made });
  const light = mayBeDefinite ? methods.cg() : methods.bicgstab();
  const strong = { dropTolerance: 1e-5, maxFill: 30 };
  const hasFullDiagonal = diagonal.zero === 0;
  // Jacobi's steps grow with the root of the condition number, which dominance bounds.
  const scaling = recipe("jacobi", jacobi, 0, 25 * Math.sqrt((1 + dominance) / (1 - dominance)));
  const diffuses = diagonal.zero === system.emptyRows.length && traits.isDiffusive;
  const given = Object.entries(hints).filter(([, value]) => value !== undefined);
  const multigrid = {
    ...recipe(
      "amg",
      () => previous?.update(A) ?? amg(A, hints),
      2.5,
      diffuses || given.length > 0 ? 260 : 1500,
    ),
    options: hints.blockSize ? { blockSize: hints.blockSize } : undefined,
    call: given.length > 0 ? `amg(A, { ${given.map(([name]) => name).join(", ")} })` : "amg(A)",
  };
  const isLarge = A.rows >= MULTIGRID_ORDER;
  // With no coarse levels, information crosses the graph a few unknowns a step. A definite matrix
  // that does not diffuse tends to come from a fourth-order or a curl–curl equation, which is slower still.
  const unfilled =
    (diffuses || dominance < 1 ? 1 : mayBeDefinite ? 3 : 1.5) *
    (120 + (10 * A.rows) / Math.max(width, 1));

  if (dominance < 1) add(light, scaling);
  if (isLarge && (diffuses || (mayBeDefinite && given.length > 0))) add(light, multigrid);
  if (mayBeDefinite) {
    add(light, recipe("ic0", ic0, 3, unfilled));
    if (isLarge && !diffuses && given.length === 0) add(light, multigrid);
    add(light, recipe("ict", ict, 20, 4000));
    add(light, recipe("ict", ict, 50, 40_000, strong));
  } else if (hasFullDiagonal) add(light, recipe("ilu0", ilu0, 2, unfilled));
  const secondField = Math.min(diagonal.positive, A.rows - diagonal.positive);
  if (
    isLarge &&
    !mayBeDefinite &&
    secondField > 0 &&
    (isHermitian || (!hasFullDiagonal && traits.pattern.hasSymmetricPattern))
  ) {
    const split = isHermitian
      ? recipe("fieldSplit", fieldSplit, 4, 1500)
      : recipe("fieldSplit", fieldSplit, 4, 2000, { form: "triangular" });
    add(isHermitian ? methods.minres() : restarted(60), split);
  }
  add(restarted(60), recipe("ilut", ilut, 30, 8000));
  add(restarted(100), recipe("ilut", ilut, 80, 60_000, strong));
  // What is left is slow, but needs next to no memory.
  if (hasFullDiagonal) add(light, { ...scaling, work: Infinity });
  for (const each of isHermitian ? [methods.minresQlp()] : [methods.idrs(), methods.bicgstab()])
    add(each, fixed(undefined));
  return list;
}
