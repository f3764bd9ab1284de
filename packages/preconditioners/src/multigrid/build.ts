// From a matrix and a plan to a cycle, on one process or on each of several.
import { arithmeticOf, type Csr, isNetwork, type Traits } from "@favard/kernels/internal-data";
import {
  type Address,
  NOWHERE,
  runtime,
  Shelf,
  withArena,
  withShelves,
} from "@favard/kernels/internal-heap";
import { toBlocks } from "../blocks/convert";
import type { BlockMatrix } from "../blocks/matrix";
import { EXACT } from "../blocks/packed";
import { type Halo, type LayOutOn, largestOver, totalOver } from "../processes/share";
import type { Aggregates } from "./aggregation";
import { cycleOver } from "./cycle";
import { layOutFinest, measureDiagonal } from "./finest";
import { buildLevels, type Hierarchy } from "./hierarchy";
import { hasContrast, isSolid, isUneven } from "./kind";
import { storeModes } from "./modes";
import type { AmgOptions } from "./options";
import { bends, findPositions, storeMotions } from "./positions";
import { relaxedModes } from "./relaxed-modes";
import { isRescaled, isScattered } from "./survey";

/** What `update` keeps. The first build fills in what is absent. */
export interface Plan {
  readonly options: AmgOptions;
  readonly blockSize: number;
  readonly modes?: readonly Float64Array[];
  /** Of the nodes of a solid that came without coordinates, in the order of the finest level. */
  readonly positions?: Float64Array;
  readonly isNetwork?: boolean;
  readonly renumbers?: boolean;
  readonly coarsening?: readonly Aggregates[];
}

/** The rows of one process. */
export interface Rows {
  /** With the columns of the ghost nodes in `halo` last. */
  readonly A: Csr;
  /** Without them. */
  readonly block: Traits;
  readonly halo?: Halo;
}

/** A finished cycle. Its counts are those of all processes. */
export interface Cycle {
  readonly plan: Plan;
  readonly nnz: number;
  readonly levels: Hierarchy["sizes"];
  readonly layOut: LayOutOn;
}

/** The order up to which `A` is solved directly by default. */
export const DIRECT_ORDER = 500;
/** The same for a coarser level. */
const COARSEST_ORDER = 200;
/** Fewer entries than this stay in the cache in either precision. */
const CACHED_ENTRIES = 2 ** 17;
/** Set-up and a solve touch at least this many doubles for each entry. */
const SETUP_WORK = 128;

/** A slab of one plane has two ghosts for each node, and a few more at its ends. */
const SLAB_GHOSTS = 3;

/** Whether the processes that say yes have most of the rows. */
function vote({ block, halo }: Rows, isFor: boolean): boolean {
  return totalOver(halo?.partition, isFor ? block.A.rows : -block.A.rows) > 0;
}

/**
 * A process sees only the edges among its own rows. Either those show a network somewhere, or so few
 * are its own that it has more ghosts than the thinnest slab of a mesh.
 */
function seemsNetwork(rows: Rows, blockSize: number): boolean {
  const { A, block, halo } = rows;
  if (totalOver(halo?.partition, Number(isNetwork(block.A, blockSize))) > 0) return true;
  return vote(rows, A.cols - A.rows > SLAB_GHOSTS * A.rows);
}

/** Levels, with the numbering of their nodes and the positions that were found for those. */
type Built = Hierarchy & { order?: Uint32Array; positions?: Float64Array };

/** The levels of a solid without coordinates. It gets rotations if it has soft parts, or if it bends. */
function buildSolid(
  rows: Rows,
  A: BlockMatrix,
  sizes: Address,
  build: (A: BlockMatrix, sizes: Address, positions?: Float64Array) => Hierarchy,
): Built {
  if (!vote(rows, hasContrast(rows.A))) {
    const [plain, discard] = withShelves(() => build(A, sizes));
    if (!bends(A, sizes, plain)) return plain;
    discard();
  }
  const positions = findPositions(A, build);
  return { ...build(A, sizes, positions), positions };
}

function buildHierarchy(rows: Rows, plan: Plan, isTransposed: boolean): Built {
  const { A, block, halo } = rows;
  const { options, modes, blockSize, isNetwork = false, renumbers = false } = plan;
  const { width } = arithmeticOf(A.field);
  const entries = totalOver(halo?.partition, A.colIndices.length);
  const isLarge = A.field === "real" && entries > CACHED_ENTRIES;
  const { precision = isLarge ? "single" : "double", coarsestSize = COARSEST_ORDER } = options;
  return withArena((arena) => {
    const { matrix, order } = toBlocks(arena, A, blockSize, renumbers, halo);
    const { sizes, single } = measureDiagonal(arena, A, matrix, order);
    const asymmetry = largestOver(halo?.partition, block.asymmetry);
    const isHermitian = asymmetry === 0;
    const isPlain = !modes && isHermitian && width === 1 && options.coarsening !== "classical";
    const relaxes = isPlain && vote(rows, isRescaled(A, blockSize));
    const mayChoose = isPlain && !relaxes && !isNetwork && !plan.coarsening;
    const isClassical = options.coarsening
      ? options.coarsening === "classical"
      : mayChoose && blockSize === 1 && vote(rows, isUneven(block.A));
    const found = relaxes ? relaxedModes(arena, matrix, sizes) : NOWHERE;
    const given = {
      modeCount: modes ? width * modes.length : matrix.height,
      modes: modes ? storeModes(arena, A, modes, matrix.height, order) : found,
    };
    const build = (B: BlockMatrix, sizes: Address, positions?: Float64Array): Hierarchy =>
      buildLevels(
        B,
        { sizes, ...(positions ? storeMotions(arena, B, positions) : given) },
        {
          isHermitian,
          asymmetry,
          isNetwork,
          isClassical,
          strengthThreshold: options.strengthThreshold,
          smoother: options.smoother,
          coarsestSize: width * coarsestSize,
          storage: { ...(precision === "single" ? single : EXACT), shelf: new Shelf() },
          coarsening: plan.coarsening,
          isTransposed,
        },
      );
    const { positions } = plan;
    const [hierarchy] = withShelves(() =>
      mayChoose && vote(rows, isSolid(A, blockSize))
        ? buildSolid(rows, matrix, sizes, build)
        : { ...build(matrix, sizes, positions), positions },
    );
    return { ...hierarchy, order };
  });
}

/** The cycle for a matrix that is too large to be solved directly. */
export function buildCycle(rows: Rows, given: Plan): Cycle {
  const { A, block, halo } = rows;
  const { blockSize } = given;
  const { width } = arithmeticOf(A.field);
  runtime().pool.expect(SETUP_WORK * A.data.length);
  const network = given.isNetwork ?? seemsNetwork(rows, blockSize);
  const renumbers = given.renumbers ?? (!network && vote(rows, isScattered(block.A)));
  const settled = { ...given, isNetwork: network, renumbers };
  const hierarchy = buildHierarchy(rows, settled, false);
  const plan = { ...settled, coarsening: hierarchy.coarsening, positions: hierarchy.positions };
  const total = (count: number): number => totalOver(halo?.partition, count);
  const coarse = hierarchy.sizes
    .slice(1)
    .map(({ rows, nnz }) => ({ rows: rows / width, nnz: nnz / width ** 2 }));
  // Few methods ask for the adjoint, so it is built only then.
  let transposed: typeof hierarchy | undefined;
  return {
    plan,
    nnz: Math.ceil(total(hierarchy.stored) / width ** 2),
    levels: [{ rows: total(A.rows), nnz: total(A.colIndices.length) }, ...coarse],
    layOut(space, adjoint) {
      if (adjoint) transposed ??= buildHierarchy(rows, plan, true);
      const { levels, coarsest, order, margin } = (adjoint && transposed) || hierarchy;
      const parts = arithmeticOf(space.field).width / width;
      const shape = { nodes: A.rows / blockSize, height: width * blockSize, parts, margin, order };
      return layOutFinest(space, cycleOver(levels, coarsest), shape);
    },
  };
}
