import { type Block, Heap } from "./heap";
import { past } from "./record";

const GUARD = 64;
const MARK = 0xa5;

/** The heap of the checked build. Each block lies between guards, which are looked at when it is freed. */
export class CheckedHeap extends Heap {
  /** The block with the guards, by the address of the one between them. */
  private readonly outer = new Map<number, Block>();

  override allocate(size: number): Block {
    const bytes = 8 * Math.ceil(size / 8);
    const outer = super.allocate(bytes + 2 * GUARD);
    const block = { address: past(outer.address, GUARD), bytes };
    this.outer.set(block.address, outer);
    this.used -= outer.bytes - bytes;
    for (const guard of this.guardsOf(block)) guard.fill(MARK);
    return block;
  }

  override available(): number {
    return super.available() - 2 * GUARD;
  }

  override shrink(block: Block, size: number): void {
    const bytes = 8 * Math.ceil(size / 8);
    if (bytes >= block.bytes) return;
    const outer = this.open(block);
    super.shrink(outer, bytes + 2 * GUARD);
    block.bytes = bytes;
    this.used -= outer.bytes - bytes;
    this.guardsOf(block)[1].fill(MARK);
  }

  /** The new guards could land on the old contents, so those wait outside. */
  override moveDown(block: Block): Block {
    const contents = this.u32.slice(block.address / 4, (block.address + block.bytes) / 4);
    this.free(block);
    const moved = this.allocate(block.bytes);
    this.u32.set(contents, moved.address / 4);
    return moved;
  }

  override free(block: Block): void {
    super.free(this.open(block));
    this.outer.delete(block.address);
  }

  private guardsOf({ address, bytes }: Block): Uint8Array[] {
    return [address - GUARD, address + bytes].map(
      (at) => new Uint8Array(this.u32.buffer, at, GUARD),
    );
  }

  /** The outer block, once the guards are seen to be whole. */
  private open(block: Block): Block {
    const outer = this.outer.get(block.address);
    if (!outer) throw new Error(`The block at ${block.address} was freed twice`);
    const side = this.guardsOf(block).findIndex((guard) => guard.some((byte) => byte !== MARK));
    if (side >= 0)
      throw new Error(`A kernel wrote ${["before", "past"][side]} a block of ${block.bytes} bytes`);
    this.used += outer.bytes - block.bytes;
    return outer;
  }
}
