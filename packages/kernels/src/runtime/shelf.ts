import type { Arena } from "./arena";
import { Movable, makeRoom } from "./movable";
import type { Address } from "./record";

/** Gives the address of an array, which stays there until `arena` is released. */
export type Shelved = (arena: Arena) => Address;

/** Smaller arrays are quick to copy, and many of them would cut the heap into scraps. */
const LEAST_MOVABLE = 2 ** 16;

/** The shelves of the work that `withShelves` is running. */
let made: Shelf[] | undefined;

/** Arrays that are made one by one in the heap and used together later, such as multigrid's levels. */
export class Shelf {
  private readonly arrays: Movable[] = [];

  constructor() {
    // A program that makes a shelf at each time step should not fill the heap with old ones.
    makeRoom(1);
    made?.push(this);
  }

  /**
   * Keeps the `bytes` bytes at `address`. If `arena` allocated them, it loses them to the shelf, and
   * the address must not be used again. Otherwise they are copied.
   */
  keep(arena: Arena, address: Address, bytes: number): Shelved {
    const { heap } = arena;
    const [start, end] = [address / 4, (address + bytes) / 4];
    if (bytes < LEAST_MOVABLE) {
      const copy = heap.u32.slice(start, end);
      return (user) => user.store(copy);
    }
    const block = arena.giveUp(address) ?? heap.allocate(bytes);
    if (block.address !== address) heap.u32.copyWithin(block.address / 4, start, end);
    const array = new Movable(block, this);
    this.arrays.push(array);
    return (user) => array.holdIn(user);
  }

  /** Frees the arrays now, for an owner who knows that nobody will use them again. */
  discard(): void {
    for (const array of this.arrays.splice(0)) array.discard();
  }
}

/** The result of `work`, and a way to free the shelves that it made. If it throws, they are freed. */
export function withShelves<T>(work: () => T): [result: T, discard: () => void] {
  const [outer, own] = [made, [] as Shelf[]];
  function discard(): void {
    for (const shelf of own) shelf.discard();
  }
  made = own;
  try {
    return [work(), discard];
  } catch (error) {
    discard();
    throw error;
  } finally {
    made = outer;
    outer?.push(...own);
  }
}
