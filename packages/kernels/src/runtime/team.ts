// Runs a kernel on a team of threads; `assembly/team` is the other half.

import { MemoryError, TimeLimitError } from "../errors";
import { Team } from "../generated/dense";
import { getThreads } from "../threads/thread-count";
import { type Arena, withArena } from "./arena";
import { type Address, type Chunked, NOWHERE, past } from "./record";
import { runtime } from "./runtime";

const TEAM_BYTES = 128;
const MEMBER_BYTES = 3 * 2 ** 18;
/** The words at the start of a member's memory that must be zero. */
const MEMBER_HEADER = 64;
const Status = { OutOfMemory: 2, OutOfTime: 3 } as const;
/** The doubles that a member must touch to repay waking it. */
const WORK_PER_MEMBER = 2 ** 17;

/** What a team is to do. */
export interface TeamTask<Job> {
  /** The kernel that every member runs. */
  readonly kernel: Chunked<Job>;
  readonly job: NoInfer<Omit<Job, "team">>;
  /** About how many doubles the task touches. */
  readonly work: number;
}

/** The memory from which a task takes its results, at the low end, and its work space. */
export interface Region {
  readonly address: Address;
  readonly bytes: number;
}

/** What a task is likely to need. */
export interface Needs {
  /** The bytes of region without which it is not started. */
  readonly least: number;
  /** The bytes that it gets if they are free. What it does not touch costs nothing. */
  readonly wanted: number;
  /** The number of members; see `teamSize`. */
  readonly size: number;
}

/** The number of threads that a task of `work` doubles can use. */
export function teamSize(work: number): number {
  const most = runtime().heap.shared ? getThreads() : 1;
  return Math.max(1, Math.min(most, Math.floor(work / WORK_PER_MEMBER)));
}

/** The bytes that a team of `size` members takes, beside its region. */
function teamBytes(size: number): number {
  return TEAM_BYTES + size * MEMBER_BYTES;
}

/** Members with their own memory, who can run one task after another without allocating. */
export class Crew {
  /** For the field `team` of a job. */
  readonly address: Address;
  private readonly start: Team;

  constructor(
    arena: Arena,
    readonly size: number,
  ) {
    const { heap, batch } = runtime();
    batch.finish();
    // Like a thread's stack, a member's own memory does not depend on the problem, and is not charged to it.
    const { budget } = heap;
    try {
      heap.budget = undefined;
      this.address = arena.allocate(teamBytes(size));
    } finally {
      heap.budget = budget;
    }
    this.start = { deadline: Infinity, size, low: NOWHERE, high: NOWHERE };
  }

  /**
   * Runs `job`, and leaves its record at `batch.job`. Returns the bytes of `region` that its results
   * take, or −1 if that ran out.
   */
  run<Job>(kernel: Chunked<Job>, job: NoInfer<Job>, work: number, region: Region): number {
    const { heap, batch } = runtime();
    const { address, size, start } = this;
    batch.finish();
    start.deadline =
      heap.deadline < Infinity ? Date.now() + heap.deadline - performance.now() : Infinity;
    start.low = region.address;
    start.high = past(region.address, region.bytes - (region.bytes % 64));
    Team.write(heap.view, address, start);
    for (let member = 0; member < size; member++) {
      const first = (address + teamBytes(member)) / 4;
      heap.u32.fill(0, first, first + MEMBER_HEADER);
    }
    batch.add(kernel, job, size, work);
    batch.runTeam();
    const { status, low } = Team.read(heap.view, address);
    if (status === Status.OutOfTime) throw new TimeLimitError();
    return status === Status.OutOfMemory ? -1 : low - region.address;
  }
}

/**
 * Calls `attempt` until it succeeds: with more memory each time, and at last with one member, who
 * needs the least. It gets the members, and a way to learn the bytes of its region at the last moment.
 */
export function untilItFits<T>(
  needs: Needs,
  attempt: (arena: Arena, size: number, bytes: () => number) => T | undefined,
): T {
  const { heap } = runtime();
  let { least, wanted, size } = needs;
  if (1.1 * least > heap.allowance()) size = 1;
  for (;;) {
    let given = 0;
    const result = withArena((arena) =>
      attempt(arena, size, () => {
        given = Math.ceil(Math.max(least, Math.min(wanted, heap.available())));
        return given;
      }),
    );
    if (result !== undefined) return result;
    if (given >= wanted) wanted *= 4;
    else if (size > 1) size = 1;
    else if (heap.reclaimAll()) least = given;
    else throw new MemoryError(`The work needs more than the ${given} bytes that are left for it`);
  }
}

/** Runs the task that `prepare` sets up for a team of `size`, in a region that is freed afterwards. */
export function runInRegion<Job>(
  needs: Needs,
  prepare: (arena: Arena, size: number) => TeamTask<Job>,
): void {
  untilItFits(needs, (arena, size, bytesOf) => {
    const { kernel, job, work } = prepare(arena, size);
    const crew = new Crew(arena, size);
    const bytes = bytesOf();
    const region = { address: arena.allocate(bytes), bytes };
    const used = crew.run(kernel, { ...job, team: crew.address } as Job, work, region);
    return used < 0 ? undefined : used;
  });
}
