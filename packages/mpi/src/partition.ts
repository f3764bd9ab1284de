import type { Distribution } from "@favard/kernels/internal";
import { type Message, session } from "./session";

/** Consecutive rows for each process in turn. */
export class Partition implements Distribution {
  /** The first row of each process, and then the order. */
  readonly starts: number[] = [0];
  readonly dimension: number;
  readonly offset: number;

  /** All processes call it, each with the number of its own rows. */
  constructor(readonly length: number) {
    const { rank, size } = session();
    for (const [peer, count] of session().collect(length).entries())
      this.starts.push(this.starts[peer] + count);
    this.dimension = this.starts[size];
    this.offset = this.starts[rank];
  }

  sum(values: Float64Array): void {
    session().sum(values);
  }

  abandon(error: unknown): void {
    session().abandon(error);
  }

  /** Whether this process has row `index`. */
  owns(index: number): boolean {
    return index >= this.offset && index < this.offset + this.length;
  }

  /** The ascending row numbers `indices`, in a message for each process that has some of them. */
  byOwner(indices: Float64Array): Message[] {
    const messages: Message[] = [];
    for (let peer = 0, end = 0; end < indices.length; peer++) {
      const start = end;
      while (indices[end] < this.starts[peer + 1]) end++;
      if (end > start) messages.push({ peer, data: indices.subarray(start, end) });
    }
    return messages;
  }
}
