// One separator of a whole graph, for sharing it between processes.
import { Stack } from "@favard/kernels/assembly/core/arrays";
import { borrow } from "@favard/kernels/assembly/team/region";
import { FINISHED, join, stop, TeamJob } from "@favard/kernels/assembly/team/team";
import { Level } from "./coarsen";
import { Split, separate, separationBytes } from "./separator";

/** A coarse graph is parted this many times, and the best kept. */
const TRIES = 4;

@unmanaged
class Bisection extends TeamJob {
  level: Level;
  split: Split;
}

/** Fills the split of a level. A team of one runs it. */
export function bisect(job: Bisection, member: usize, _end: usize, _sums: usize): void {
  join(job, member);
  const level = job.level;
  const bytes = separationBytes(level.order, level.starts[level.order]);
  const block = borrow(bytes);
  if (block === 0) return;
  Stack.reset(block);
  separate(level, job.split, 0, TRIES, level.order / 12, block + usize(bytes));
  stop(FINISHED);
}
