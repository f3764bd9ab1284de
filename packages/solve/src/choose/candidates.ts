// The iterative plans that suit a matrix, and what each is expected to cost.

import type { Operator, SparseMatrix } from "@favard/kernels";
import type { Traits } from "@favard/kernels/internal-data";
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
import { multigridOutlook } from "@favard/preconditioners/internal";
import type { System } from "../inspect/system";
import { COST } from "../predict/costs";
import { type Forecast, forecastOf } from "../predict/steps";
import { type Extent, productWork, stepWork } from "../predict/work";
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

/** What the plans for one matrix have in common. */
interface Setting {
  readonly traits: Traits;
  readonly extent: Extent;
  readonly forecast: Forecast;
  /** The method for a preconditioner that needs no long memory. */
  readonly light: Method;
}

/** The recipe that calls `build`, and holds so many `copies` of the matrix. */
function recipeOf<const Options extends object = never>(
  { traits: { matrix: A } }: Setting,
  name: string,
  build: (A: SparseMatrix, options?: Options) => Operator,
  copies: number,
  options?: Options,
): Omit<Recipe, "work"> {
  const entryBytes = A.field === "real" ? 12 : 20;
  const memory = copies * entryBytes * A.nnz + 2 * entryBytes * A.rows;
  return {
    name,
    options,
    call: `${name}(A${formatOptions(options ?? {})})`,
    memory,
    build: () => build(A, options),
  };
}

/** The work of a run that takes so many `products`, with a preconditioner that has this `setUp` and `applying` work. */
function runWork(
  { extent, light }: Setting,
  setUp: number,
  applying: number,
  products: number,
): number {
  return setUp + (products / light.products) * stepWork(extent, light, applying);
}

function jacobiPlan(setting: Setting): Candidate {
  const { scaled: products, isSure } = setting.forecast;
  const applying = 2 * COST.vector * setting.extent.order;
  const setUp = COST.run + 4 * productWork(setting.extent);
  const work = runWork(setting, setUp, applying, products);
  return {
    method: setting.light,
    recipe: { ...recipeOf(setting, "jacobi", jacobi, 0), work, setUp, applying, isTrial: !isSure },
  };
}

function incompletePlan(setting: Setting): Candidate {
  const { traits, extent, light, forecast } = setting;
  const weight = (extent.field === "complex" ? 2 : 1) * extent.entries;
  // Each entry meets the others of a row, which counts once rows are long.
  const setUp =
    COST.run + weight * (COST.incomplete + (COST.product * extent.entries) / extent.order / 4);
  const applying = COST.sweep * weight;
  const revised = (products: number): number =>
    runWork(setting, setUp, applying, products / forecast.gain);
  const work = runWork(setting, setUp, applying, forecast.incomplete);
  const recipe = traits.mayBeDefinite
    ? recipeOf(setting, "ic0", ic0, 3)
    : recipeOf(setting, "ilu0", ilu0, 2);
  return { method: light, recipe: { ...recipe, work, setUp, applying, isTrial: true, revised } };
}

function multigridPlan(setting: Setting, { previous, ...hints }: Hints): Candidate {
  const { traits, extent, light } = setting;
  const given = Object.entries(hints).filter(([, value]) => value !== undefined);
  const { suits, steps, setup, step } = multigridOutlook(traits, hints);
  const product = productWork(extent);
  const [setUp, applying] = [COST.run + setup * product, (step - 2) * product];
  const recipe = {
    ...recipeOf(setting, "amg", (A) => previous?.update(A) ?? amg(A, hints), 2.5),
    ...{ setUp, applying, work: runWork(setting, setUp, applying, steps), isTrial: !suits },
    options: hints.blockSize ? { blockSize: hints.blockSize } : undefined,
    call: given.length > 0 ? `amg(A, { ${given.map(([name]) => name).join(", ")} })` : "amg(A)",
  };
  return { method: light, recipe };
}

/** The dearer plans, for when the light ones fail. Their work is known only roughly, as a number of products. */
function heavyPlans(setting: Setting): Candidate[] {
  const { traits, extent, light } = setting;
  const { diagonal, mayBeDefinite } = traits;
  const { isHermitian } = traits.mirroring;
  const list: Candidate[] = [];
  const add = (method: Method, products: number, recipe: Omit<Recipe, "work">): number =>
    list.push({ method, recipe: { ...recipe, work: COST.run + products * productWork(extent) } });
  const strong = { dropTolerance: 1e-5, maxFill: 30 };
  if (mayBeDefinite) {
    add(light, 6000, recipeOf(setting, "ict", ict, 20));
    add(light, 50_000, recipeOf(setting, "ict", ict, 50, strong));
  }
  const hasTwoFields = !mayBeDefinite && diagonal.positive > 0 && diagonal.positive < extent.order;
  if (hasTwoFields && extent.order >= MULTIGRID_ORDER) {
    if (isHermitian) add(methods.minres(), 1500, recipeOf(setting, "fieldSplit", fieldSplit, 4));
    else if (diagonal.zero > 0 && traits.pattern.hasSymmetricPattern)
      add(
        restarted(60),
        2500,
        recipeOf(setting, "fieldSplit", fieldSplit, 4, { form: "triangular" }),
      );
  }
  add(restarted(60), 10_000, recipeOf(setting, "ilut", ilut, 30));
  add(restarted(100), 75_000, recipeOf(setting, "ilut", ilut, 80, strong));
  return list;
}

/** The iterative plans that suit `system`. Each states its own work, by which the ladder orders them. */
export function iterativeCandidates(
  { traits, emptyRows }: System,
  extent: Extent,
  hints: Hints,
): Candidate[] {
  const { diagonal, mayBeDefinite } = traits;
  const { isHermitian } = traits.mirroring;
  const light = mayBeDefinite ? methods.cg() : methods.bicgstab();
  const setting = { traits, extent, light, forecast: forecastOf(traits) };
  const list: Candidate[] = [];
  const scaling = diagonal.zero === 0 ? jacobiPlan(setting) : undefined;
  // Scaling does nothing for a Hermitian matrix with eigenvalues of both signs.
  const isWave = isHermitian && !mayBeDefinite && traits.dominance >= 1 && diagonal.positive > 0;
  if (scaling && !isWave) list.push(scaling);
  const mayDiffuse = diagonal.zero === emptyRows.length && (mayBeDefinite || traits.isDiffusive);
  if (mayDiffuse && extent.order >= MULTIGRID_ORDER) list.push(multigridPlan(setting, hints));
  if (mayBeDefinite || diagonal.zero === 0) list.push(incompletePlan(setting));
  // What is left is slow, but needs next to no memory.
  const last = isHermitian ? [methods.minresQlp()] : [methods.idrs(), methods.bicgstab()];
  const scaled =
    scaling && isWave ? [{ ...scaling, recipe: { ...scaling.recipe, work: Infinity } }] : [];
  return [
    ...list,
    ...heavyPlans(setting),
    ...scaled,
    ...last.map((method) => ({ method, recipe: fixed(undefined) })),
  ];
}
