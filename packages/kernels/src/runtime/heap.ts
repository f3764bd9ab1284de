import { MemoryError, TimeLimitError } from "../errors";
import { type Address, past } from "./record";

const PAGE = 2 ** 16;
const MAX_PAGES = 2 ** 16;
const ALIGNMENT = 64;

/** A range of the heap. */
export interface Block {
  address: Address;
  bytes: number;
  /** The budget that it was charged to. */
  budget?: Budget;
}

/** The bytes that may still be allocated, out of `total`. */
export interface Budget {
  readonly total: number;
  left: number;
}

function createMemory(shared: boolean): { memory: WebAssembly.Memory; maximum: number } {
  // Small devices refuse to reserve the full address range.
  for (let maximum = MAX_PAGES; ; maximum /= 2) {
    try {
      return { memory: new WebAssembly.Memory({ initial: 16, maximum, shared }), maximum };
    } catch (cause) {
      if (maximum > 16) continue;
      throw new MemoryError(
        "WebAssembly got no memory. Node reserves 10 GiB of addresses for it, which a limit such as " +
          "ulimit -v forbids: raise that, or run node with --disable-wasm-trap-handler.",
        { cause },
      );
    }
  }
}

function gibibytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(2)} GiB`;
}

/**
 * The WebAssembly memory that all kernels share, with a first-fit allocator. Any allocation may
 * replace the views `f64`, `u32` and `view`, so read them afterwards.
 */
export class Heap {
  /** Browsers share memory between threads only on cross-origin isolated pages. */
  readonly shared =
    typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  private readonly grant = createMemory(this.shared);
  readonly memory = this.grant.memory;
  /** The most bytes that it can grow to. */
  readonly capacity = this.grant.maximum * PAGE;
  f64 = new Float64Array(this.memory.buffer);
  u32 = new Uint32Array(this.memory.buffer);
  view = new DataView(this.memory.buffer);
  /** Each frees something that can be had again, and says whether there was anything. */
  readonly reclaimers = new Set<() => boolean>();
  /** The limits that `withLimits` has set: on new blocks, and on `performance.now()`. */
  budget: Budget | undefined;
  deadline = Infinity;
  /** Bytes allocated now. */
  used = 0;
  /** Free ranges by address. Zero is never handed out, and the last range has no end. */
  private readonly gaps: Block[] = [{ address: ALIGNMENT as Address, bytes: Infinity }];

  /** A block of at least `size` bytes, with arbitrary contents. */
  allocate(size: number): Block {
    // An odd number of cache lines keeps equal blocks from competing for the same cache sets.
    const lines = Math.ceil(size / ALIGNMENT);
    const bytes = (lines + 1 - (lines % 2)) * ALIGNMENT;
    const { budget } = this;
    if (this.deadline < Infinity && this.deadline < performance.now()) throw new TimeLimitError();
    if (budget && bytes > budget.left) {
      throw new MemoryError(`The work needs more than the ${budget.total} bytes that are allowed`);
    }
    do {
      const index = this.gaps.findIndex((gap) => gap.bytes >= bytes);
      const gap = this.gaps[index];
      const { address } = gap;
      if (!this.growTo(address + bytes)) continue;
      gap.address = past(address, bytes);
      gap.bytes -= bytes;
      if (gap.bytes === 0) this.gaps.splice(index, 1);
      this.used += bytes;
      if (budget) budget.left -= bytes;
      return { address, bytes, budget };
    } while (this.reclaimOne());
    throw new MemoryError(
      `The problem is too large for WebAssembly's memory of at most ${gibibytes(this.capacity)}: it holds ` +
        `${gibibytes(this.used)} and needs at least ${gibibytes(bytes)} more. ` +
        "Use a method that stores fewer vectors, a shorter restart or a sparser preconditioner.",
    );
  }

  private reclaimOne(): boolean {
    return [...this.reclaimers].some((reclaim) => reclaim());
  }

  /** Frees all that can be had again, and says whether there was anything. */
  reclaimAll(): boolean {
    const found = this.reclaimOne();
    while (this.reclaimOne());
    return found;
  }

  /** The most that could be allocated within the limits, if all were reclaimed. */
  allowance(): number {
    return Math.min(this.capacity, this.budget?.left ?? Infinity) - 2 * ALIGNMENT;
  }

  /** The largest block that the limits allow without anything being reclaimed. */
  available(): number {
    const end = this.capacity - 4 * ALIGNMENT;
    const sizes = this.gaps.map(({ address, bytes }) => Math.min(bytes, end - address));
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    return Math.min(largest, this.budget?.left ?? Infinity) - 2 * ALIGNMENT;
  }

  /** Returns all but the first `size` bytes of a block to the heap. */
  shrink(block: Block, size: number): void {
    const bytes = Math.max(1, Math.ceil(size / ALIGNMENT)) * ALIGNMENT;
    if (bytes >= block.bytes) return;
    this.vacate({ ...block, address: past(block.address, bytes), bytes: block.bytes - bytes });
    block.bytes = bytes;
  }

  /** Moves the contents of a block into the first gap that fits, which may overlap it. */
  moveDown(block: Block): Block {
    this.free(block);
    const moved = this.allocate(block.bytes);
    this.f64.copyWithin(moved.address / 8, block.address / 8, (block.address + block.bytes) / 8);
    return moved;
  }

  /** Returns a block to the heap. */
  free(block: Block): void {
    this.vacate(block);
  }

  private vacate({ address, bytes, budget }: Block): void {
    const { gaps } = this;
    if (budget) budget.left += bytes;
    this.used -= bytes;
    const index = gaps.findIndex((gap) => gap.address > address);
    if (gaps[index].address === address + bytes) {
      gaps[index].address = address;
      gaps[index].bytes += bytes;
    } else {
      gaps.splice(index, 0, { address, bytes });
    }
    if (index > 0 && gaps[index - 1].address + gaps[index - 1].bytes === address) {
      gaps[index - 1].bytes += gaps.splice(index, 1)[0].bytes;
    }
  }

  private growTo(end: number): boolean {
    const pages = this.f64.byteLength / PAGE;
    // One spare line lets kernels read ahead, and keeps every end address below 2³².
    const needed = Math.ceil((end + 2 * ALIGNMENT) / PAGE);
    if (needed <= pages) return true;
    const { maximum } = this.grant;
    if (needed > maximum) return false;
    // Growing is slow and untouched pages cost nothing, so try for more than is needed.
    for (const target of [Math.min(maximum, Math.max(needed, 2 * pages)), needed]) {
      try {
        this.memory.grow(target - pages);
      } catch {
        continue;
      }
      this.f64 = new Float64Array(this.memory.buffer);
      this.u32 = new Uint32Array(this.memory.buffer);
      this.view = new DataView(this.memory.buffer);
      return true;
    }
    return false;
  }
}
