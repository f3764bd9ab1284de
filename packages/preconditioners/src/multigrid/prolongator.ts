import { type Address, type Arena, kernelsOf, withArena } from "@favard/kernels/internal-heap";
import { withGhosts } from "../blocks/ghosts";
import { runInTurn, runJob } from "../blocks/jobs";
import { allocateBlocks, allocateNones, type BlockMatrix, entriesOf } from "../blocks/matrix";
import { binary } from "../generated/multigrid";
import type { Aggregates } from "./aggregation";
import { columnsOf, handOver, type Placement } from "./placement";
import type { Couplings } from "./strength";

/** What is known of a level's unknowns beside its matrix, by addresses. */
export interface Unknowns {
  /** The unknowns of a node on the next level. */
  readonly modeCount: number;
  /** For each node, a block of the vectors that the next level must reproduce; 0 for identities. */
  readonly modes: Address;
  /** What each diagonal entry would be if nothing had cancelled, to tell a zero from a small number. */
  readonly sizes: Address;
}

/** The prolongator `T` with one block in each row, and the unknowns of the level that it leads from. */
export interface Tentative {
  readonly count: number;
  /** The address of the column of each row's block. */
  readonly owners: Address;
  /** The address of the blocks; 0 for identities. */
  readonly blocks: Address;
  readonly coarse: Unknowns;
  readonly placement?: Placement;
}

/** A row this many times the mean length is not smoothed, or it would make the next level dense. */
const HUB = 20;

/** The `T` that reproduces the modes of `fine` on each aggregate. It overwrites them with its blocks. */
export function fitModes(
  arena: Arena,
  A: BlockMatrix,
  aggregates: Aggregates,
  fine: Unknowns,
  placement?: Placement,
): Tentative {
  const { count } = aggregates;
  const { modeCount } = fine;
  const owners = arena.store(aggregates.owners);
  const shape = { height: A.height, width: modeCount };
  const modes = fine.modes && arena.allocate(8 * count * modeCount ** 2);
  if (modes) {
    withArena((scratch) => {
      const chains = { heads: allocateNones(scratch, count), links: scratch.allocate(4 * A.rows) };
      runInTurn(kernelsOf(binary).linkMembers, { owners, ...chains }, A.rows);
      const work = 2 * A.rows * A.height * modeCount ** 2;
      runJob(
        kernelsOf(binary).fitModes,
        { ...chains, ...shape, modes: fine.modes, coarse: modes },
        { rows: count, work },
      );
    });
  }
  const sizes = arena.zeros(8 * count * modeCount);
  runInTurn(
    kernelsOf(binary).restrictSizes,
    { owners, T: fine.modes, ...shape, sizes: fine.sizes, coarse: sizes },
    A.rows,
  );
  const coarse = {
    modeCount,
    modes: modes && handOver(arena, placement, modes, modeCount ** 2),
    sizes: handOver(arena, placement, sizes, modeCount),
  };
  return { count, owners, blocks: fine.modes, coarse, placement };
}

/**
 * `(I − ω D⁻¹ A) T` in `arena`. Couplings that are not kept count as diagonal ones, which keeps the
 * row sums and stops the result from spreading along them. For single numbers and constant modes,
 * `D` holds the sums of the rows' moduli, so that no eigenvalue is needed.
 */
export function smoothProlongator(
  arena: Arena,
  { A, inverse, marks, longest }: Couplings,
  omega: number,
  T: Tentative,
): BlockMatrix {
  const { rows, height } = A;
  const width = T.coarse.modeCount;
  const limit = omega === 0 ? 0 : Math.min(longest, Math.ceil((HUB * A.blocks) / (rows || 1)));
  const { owners, cols, halo } = columnsOf(arena, A, T.owners, T.count, T.placement);
  const blocks = T.blocks && withGhosts(arena, A.halo, T.blocks, height * width);
  const shared = { A: A.address, marks, owners, longest: limit };
  const cut = {
    rows,
    work: 8 * A.blocks * height * width,
    scratch: 2 * limit + 4 + height * width,
  };
  const counts = arena.allocate(4 * rows + 4);
  runJob(
    kernelsOf(binary).countProlongator,
    { ...shared, counts },
    { ...cut, work: 4 * entriesOf(A) },
  );
  const P = allocateBlocks(arena, { rows, cols, height, width, halo }, counts);
  const job = { ...shared, P: P.address, T: blocks, inverse: inverse.address, omega };
  runJob(kernelsOf(binary).fillProlongator, job, cut);
  return P;
}
