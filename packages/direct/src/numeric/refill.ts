// New values through the same fronts, into the same memory.
import type { Csr } from "@favard/kernels/internal-data";
import {
  type Arena,
  allocate,
  Crew,
  entryBytes,
  HeapDoubles,
  kernelsOf,
  NOWHERE,
  past,
  runtime,
  teamSize,
} from "@favard/kernels/internal-heap";
import { binary as analysisKernels } from "../generated/analysis";
import { binary as scalingKernels } from "../generated/scaling";
import { type Inlet, Intake, stepperOf } from "../result/intake";
import type { Stepper } from "../result/parts";
import { demandOf, describeRules, type Eliminated } from "./eliminate";
import { kernelsFor, regionOf, workArrays, workOf } from "./factor";

/** Pivots are judged in the old scales until the size of a row or a column has drifted this far from 1. */
const DRIFT = 8;
/** For Cholesky the scales only say what is lost in rounding. */
const DEFINITE_DRIFT = 64;
/** Pivots that are put off may enlarge the factor this much before it is planned afresh. */
export const MOST_GROWTH = 1.25;

/** Lays out the test of whether the old scales still suit the values. */
function layOutDrift(
  arena: Arena,
  { rules, analysis }: Eliminated,
  inlet: Inlet,
  nnz: number,
): () => boolean {
  const { measureScaled, isWithin } = kernelsOf(scalingKernels);
  const n = analysis.order;
  if (rules.name === "sparseCholesky") {
    const range = { sizes: inlet.diagonal, count: n, factor: DEFINITE_DRIFT };
    return () => isWithin(range);
  }
  const isLu = rules.name === "sparseLu";
  const range = { sizes: arena.allocate(16 * n), count: isLu ? 2 * n : n, factor: DRIFT };
  const inColumn = new HeapDoubles(isLu ? past(range.sizes, 8 * n) : NOWHERE, isLu ? n : 0);
  const scales = {
    rowScales: arena.store(rules.rowScales),
    colScales: arena.store(rules.colScales),
  };
  const job = {
    ...scales,
    A: inlet.address,
    size: entryBytes(rules.entry.field),
    inRow: range.sizes,
    inColumn: inColumn.address,
  };
  return () => {
    inColumn.view.fill(0);
    runtime().batch.call(measureScaled, job, n, isLu ? 0 : 4 * nnz);
    return isWithin(range);
  };
}

/** The stepper of `factor`, which has kept its room, on the pattern of `A`. `onStep` hears of the new entries. */
export function frontStepper(
  factor: Eliminated,
  A: Csr,
  onStep: (nnz: number) => void,
): Stepper | undefined {
  const { analysis, rules, storage } = factor;
  const { rows, cols, field } = A;
  const [nnz, isLu] = [A.colIndices.length, rules.name === "sparseLu"];
  const scales = rules.name === "sparseCholesky" ? rules.rowScales : undefined;
  const intake = new Intake(A, isLu ? {} : { isHermitian: rules.isHermitian, scales });
  return stepperOf(intake, (arena, inlet) => {
    const { heap, batch } = runtime();
    const [kernels, { transpose }] = [kernelsFor(rules.entry), kernelsOf(analysisKernels)];
    const isSteady = layOutDrift(arena, factor, inlet, nnz);
    const work = Math.round(
      workOf(analysis, demandOf(rules.name, { field, nnz }, analysis, rules.entry)),
    );
    const crew = new Crew(arena, teamSize(work));
    const tree = analysis.layOut(arena);
    const transposed = isLu ? allocate(arena, { rows, cols, field, nnz }).address : NOWHERE;
    const turn = { A: inlet.address, rows, cols, size: entryBytes(field), T: transposed };
    const job = {
      ...describeRules(arena, tree, rules, factor.rowOrder),
      ...workArrays(arena, analysis, crew.size),
      ...{
        team: crew.address,
        tree: tree.address,
        A: inlet.address,
        transposed,
        factor: storage.holdIn(arena),
      },
    };
    const region = regionOf(analysis, job.factor, storage.bytes);
    const outcome = { task: NOWHERE, zeroPivots: factor.zeroPivots };
    return () => {
      if (!isSteady()) return false;
      if (isLu) transpose(turn);
      heap.u32.fill(0, job.progress / 4, job.progress / 4 + tree.count + 2);
      if (crew.run(kernels.factor, job, work, region) < 0) return false;
      outcome.task = batch.job;
      const entries = kernels.entries(outcome);
      const size = isLu ? 2 * entries - rows : entries;
      onStep(size);
      return entries >= 0 && size <= MOST_GROWTH * factor.nnz;
    };
  });
}
