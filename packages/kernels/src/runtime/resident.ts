import { Arena, withArena } from "./arena";

/** This many layouts are kept whatever their size, until the heap is full. */
const ALWAYS_KEPT = 4;
/** Further ones are kept while all together take no more than this. */
const IDLE_BYTES = 2 ** 25;
/** Each counts for at least this much, since it keeps objects alive too. */
const LEAST_BYTES = 2 ** 13;

/** Oldest first. One that has been used again gets a second turn, so that a use moves nothing. */
const kept = /* @__PURE__ */ new Set<Resident<object>>();
let keptBytes = 0;

function evictOldest(): boolean {
  for (const resident of kept) {
    if (resident.isBusy) continue;
    if (!resident.isReused) {
      resident.drop();
      return true;
    }
    resident.isReused = false;
    kept.delete(resident);
    kept.add(resident);
  }
  return false;
}

/**
 * Something laid out in the heap for repeated use, with no call to free it. The garbage collector
 * cannot free it inside a synchronous loop, so idle layouts form a bounded cache, and one that was
 * evicted is built again when it is next used.
 */
export class Resident<T extends object> {
  isBusy = false;
  isReused = false;
  private readonly arena = new Arena();
  private value: T | undefined;
  private counted = 0;

  constructor(private readonly build: (arena: Arena) => T) {}

  /** Runs `work` on the layout, which is not evicted meanwhile. */
  use<Result>(work: (value: T) => Result): Result {
    // A call from inside `work` must not share its workspace.
    if (this.isBusy) return withArena((arena) => work(this.build(arena)));
    try {
      return work(this.enter());
    } finally {
      this.leave();
    }
  }

  /** The first half of `use`, for a loop that must make no closure. `leave` follows, also if it throws. */
  enter(): T {
    this.isBusy = true;
    this.isReused = this.value !== undefined;
    if (this.value) return this.value;
    this.arena.heap.reclaimers.add(evictOldest);
    this.value = this.build(this.arena);
    return this.value;
  }

  leave(): void {
    const bytes = Math.max(this.arena.bytes, LEAST_BYTES);
    if (this.value && bytes !== this.counted) {
      kept.add(this);
      keptBytes += bytes - this.counted;
      this.counted = bytes;
      while (kept.size > ALWAYS_KEPT && keptBytes > IDLE_BYTES && evictOldest());
    }
    this.isBusy = false;
    if (!this.value) this.drop();
  }

  /** Frees the layout now, or if it is in use as soon as that ends. */
  drop(): void {
    kept.delete(this);
    keptBytes -= this.counted;
    this.counted = 0;
    this.value = undefined;
    if (!this.isBusy) this.arena.release();
  }
}
