import type { Arena } from "./arena";
import type { Block } from "./heap";
import type { Address } from "./record";
import { runtime } from "./runtime";

/** The idle blocks of this many owners stay in the heap whatever their size, until it is full. */
const ALWAYS_KEPT = 4;
/** Further ones stay while all together take no more than this. */
const IDLE_BYTES = 2 ** 25;

/** Least recently used first. */
const idle = /* @__PURE__ */ new Set<Movable>();
let idleBytes = 0;

function moveOldestOut(): boolean {
  const [oldest] = idle;
  oldest?.moveOut();
  return oldest !== undefined;
}

/** Moves old bytes out before an owner makes new ones, so that forgotten ones do not pile up. */
export function makeRoom(owners = ALWAYS_KEPT): void {
  const countOwners = (): number => new Set(Array.from(idle, ({ owner }) => owner)).size;
  while (idleBytes > IDLE_BYTES && countOwners() > owners) moveOldestOut();
}

/**
 * Bytes that are costly to make again, such as a factor, and that hold no addresses. They exist
 * once: in the heap while they are in use, or else in a plain array, where the garbage collector
 * can free them.
 */
export class Movable {
  private block: Block | undefined;
  private outside: Uint8Array | undefined;
  private users = 0;

  /** Takes over `block`, which is idle until it is held. */
  constructor(
    block: Block,
    readonly owner: object = {},
  ) {
    runtime().heap.reclaimers.add(moveOldestOut);
    this.block = block;
    this.enterIdle();
  }

  /** Allocates `bytes` bytes with arbitrary contents, held for as long as `arena` is. */
  static allocate(arena: Arena, bytes: number): Movable {
    makeRoom();
    const movable = new Movable(arena.heap.allocate(bytes));
    movable.holdIn(arena);
    return movable;
  }

  /** The address of the bytes, which stay there until `arena` is released. */
  holdIn(arena: Arena): Address {
    const { heap } = arena;
    heap.reclaimers.add(moveOldestOut);
    if (this.outside) {
      this.block = heap.allocate(this.outside.length);
      new Uint8Array(heap.memory.buffer).set(this.outside, this.block.address);
      this.outside = undefined;
    }
    const { block } = this;
    if (!block) throw new Error("This memory has been discarded");
    this.leaveIdle();
    this.users++;
    arena.borrow(block.bytes, () => {
      if (--this.users === 0) this.enterIdle();
    });
    return block.address;
  }

  /** Its size. */
  get bytes(): number {
    return this.block?.bytes ?? this.outside?.length ?? 0;
  }

  /** Gives up all but the first `bytes` bytes. */
  shrink(bytes: number): void {
    if (this.block) runtime().heap.shrink(this.block, bytes);
  }

  /** Moves idle bytes down into the first gap that fits, so that freed work space is in one piece. */
  settle(): void {
    const { heap } = runtime();
    const { block } = this;
    if (!block || this.users > 0) return;
    this.leaveIdle();
    this.block = undefined;
    this.block = heap.moveDown(block);
    this.enterIdle();
  }

  /** Frees the bytes now, for an owner who knows that nobody will use them again. */
  discard(): void {
    this.leaveIdle();
    if (this.block) runtime().heap.free(this.block);
    this.block = this.outside = undefined;
  }

  /** Moves idle bytes out of the heap. */
  moveOut(): void {
    if (!this.block) return;
    const { address, bytes } = this.block;
    const copy = new Uint8Array(runtime().heap.memory.buffer, address, bytes).slice();
    this.discard();
    this.outside = copy;
  }

  private enterIdle(): void {
    if (!this.block) return;
    idle.add(this);
    idleBytes += this.block.bytes;
  }

  private leaveIdle(): void {
    if (idle.delete(this)) idleBytes -= this.block?.bytes ?? 0;
  }
}
