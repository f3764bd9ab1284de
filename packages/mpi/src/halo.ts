import type { Partition } from "./partition";
import { type Message, session } from "./session";

/** Moves the entries of a vector that this process needs from others: its ghosts. */
export interface Exchange {
  /** The values of the ghosts, in ascending order of row. */
  readonly ghosts: Float64Array;
  /** Fills `ghosts` from every process's `own` part, and runs `meanwhile` as they travel. */
  fetch(own: Float64Array, meanwhile?: () => void): void;
  /** The adjoint: adds each of `ghosts` to the entry of its owner, in the vector `own()`. */
  giveBack(own: () => Float64Array, meanwhile?: () => void): void;
}

/** Which entries each process sends to which. All processes construct it together. */
export class Halo {
  /** The rows wanted from each owner. */
  readonly wanted: Message[];
  /** The rows that each other process wants from this one. */
  readonly owed: Message[];

  constructor(
    private readonly partition: Partition,
    /** The rows of the ghosts, ascending. */
    readonly indices: Float64Array,
  ) {
    this.wanted = partition.byOwner(indices);
    this.owed = session().deliver(this.wanted);
  }

  /** Buffers for vectors with `width` doubles to an entry. */
  exchange(width: number): Exchange {
    const owed = this.owed.flatMap(({ data }) => Array.from(data));
    const positions = new Int32Array(width * owed.length).map(
      (_, k) => width * (owed[Math.floor(k / width)] - this.partition.offset) + (k % width),
    );
    const ghosts = new Float64Array(width * this.indices.length);
    const border = new Float64Array(positions.length);
    function split(buffer: Float64Array, like: readonly Message[]): Message[] {
      let end = 0;
      return like.map(({ peer, data }) => {
        end += width * data.length;
        return { peer, data: buffer.subarray(end - width * data.length, end) };
      });
    }
    const [ghostParts, borderParts] = [split(ghosts, this.wanted), split(border, this.owed)];
    return {
      ghosts,
      fetch(own, meanwhile) {
        for (let k = 0; k < positions.length; k++) border[k] = own[positions[k]];
        session().transfer(borderParts, ghostParts, meanwhile);
      },
      giveBack(own, meanwhile) {
        session().transfer(ghostParts, borderParts, meanwhile);
        const target = own();
        for (let k = 0; k < positions.length; k++) target[positions[k]] += border[k];
      },
    };
  }
}

/** The position of `index` in the ascending `indices`, or −1. */
export function positionOf(indices: Float64Array, index: number): number {
  let low = 0;
  for (let high = indices.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < index) low = middle + 1;
    else high = middle;
  }
  return indices[low] === index ? low : -1;
}
