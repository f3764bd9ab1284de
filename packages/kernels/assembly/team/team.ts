// Threads that stay inside one kernel until a whole task is done. Any member may cut a job into
// pieces, and idle members claim some of them, so nobody waits for a thread that never turned up.
import { Address } from "../core/job";
import { nap, now } from "./env";

/** How a team's task stands. `runTeam` reads these numbers. */
export const RUNNING = 0;
export const FINISHED = 1;
export const OUT_OF_MEMORY = 2;
export const OUT_OF_TIME = 3;

/** Looks for work before a thread naps: about as long as a nap takes. */
const SPINS = 20000;

/** What the members share. Their own memory follows it, `MEMBER_BYTES` each. */
@unmanaged
export class Team {
  deadline: f64;
  status: i32 = 0;
  size: i32;
  lock: i32 = 0;
  /** The region that the task allocates from; see `region.ts`. */
  low: Address;
  high: Address;
  gaps: usize = 0;
}

/** The job of a kernel that a team runs extends this. */
@unmanaged
export class TeamJob {
  team: Team;
}

/** The job that a member has on offer. */
@unmanaged
export class Offer {
  unclaimed: i32;
  unfinished: i32;
  kind: i32;
  job: usize;
}

/** Where things lie in a member's own memory, which starts with its `Offer`. */
export const FREE_LISTS: usize = 128;
export const PRODUCT_RECORD: usize = 256;
export const PACKED: usize = 512;
export const SMALL_BLOCKS: usize = 1 << 19;
export const MEMBER_BYTES: usize = 3 << 18;
const TEAM_BYTES: usize = 128;

// Each thread has its own instance of a module, and so its own globals.
let team = changetype<Team>(0);
let own: usize = 0;

/** The team as this thread sees it. */
export class Member {
  @inline static team(): Team {
    return team;
  }

  /** The address of this member's own memory. */
  @inline static memory(): usize {
    return own;
  }

  @inline static isRunning(): bool {
    return atomic.load<i32>(changetype<usize>(team), offsetof<Team>("status")) === RUNNING;
  }
}

/** Makes this thread member `index` of the team of `job`. */
export function join(job: TeamJob, index: usize): void {
  team = job.team;
  own = changetype<usize>(team) + TEAM_BYTES + index * MEMBER_BYTES;
}

/** Ends the task for all members, unless it has ended already. */
export function stop(status: i32): void {
  atomic.cmpxchg<i32>(changetype<usize>(team), RUNNING, status, offsetof<Team>("status"));
}

/** Whether to go on: the task has not ended, and its time has not run out. */
export function hasTime(): bool {
  if (team.deadline < Infinity && now() > team.deadline) stop(OUT_OF_TIME);
  return Member.isRunning();
}

/** Waits a little after `spins` fruitless looks, and returns their new count. */
export function idle(spins: i32): i32 {
  if (spins < SPINS) return spins + 1;
  if (!nap() && Member.isRunning()) unreachable();
  return spins;
}

/** Waits until the task has ended, as every member must before it leaves. */
export function awaitEnd(): void {
  for (let spins = 0; Member.isRunning(); ) spins = idle(spins);
}

export function lock(): void {
  const address = changetype<usize>(team) + offsetof<Team>("lock");
  for (let spins = 0; atomic.load<i32>(address) !== 0 || atomic.xchg<i32>(address, 1) !== 0; ) {
    spins = idle(spins);
  }
}

export function unlock(): void {
  atomic.store<i32>(changetype<usize>(team), 0, offsetof<Team>("lock"));
}

/** The number of a piece of `offer` that is now this thread's to run, or −1. */
export function claim(offer: Offer): i32 {
  const address = changetype<usize>(offer);
  for (let left = atomic.load<i32>(address); left > 0; left = atomic.load<i32>(address)) {
    if (atomic.cmpxchg<i32>(address, left, left - 1) === left) return left - 1;
  }
  return -1;
}

/** Reports that a claimed piece has been run. */
export function complete(offer: Offer): void {
  atomic.sub<i32>(changetype<usize>(offer), 1, offsetof<Offer>("unfinished"));
}

/** Calls `job.run` on each of `count` pieces, from the last down, with help from idle members. */
export function share<Job>(job: Job, kind: i32, count: i32): void {
  if (count < 2 || team.size < 2) {
    for (let piece = count - 1; piece >= 0; piece--) job.run(piece);
    return;
  }
  const offer = changetype<Offer>(own);
  offer.kind = kind;
  offer.job = changetype<usize>(job);
  offer.unfinished = count;
  atomic.store<i32>(own, count);
  for (let piece = claim(offer); piece >= 0; piece = claim(offer)) {
    job.run(piece);
    complete(offer);
  }
  for (let spins = 0; atomic.load<i32>(own, offsetof<Offer>("unfinished")) > 0; ) {
    spins = idle(spins);
  }
}

/** Runs pieces of the other members' jobs, by `helper.run`, until the task ends. */
export function help<Helper>(helper: Helper): void {
  for (let spins = 0; Member.isRunning(); spins = idle(spins)) {
    for (let index = 0; index < team.size; index++) {
      const offer = changetype<Offer>(
        changetype<usize>(team) + TEAM_BYTES + usize(index) * MEMBER_BYTES,
      );
      for (let piece = claim(offer); piece >= 0; piece = claim(offer)) {
        helper.run(offer.kind, offer.job, piece);
        complete(offer);
        spins = 0;
      }
    }
  }
}
