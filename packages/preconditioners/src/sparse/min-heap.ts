import { enlarged } from "@favard/kernels/internal-data";

/** A binary heap of indices, which gives back the one with the least key first. */
export class MinHeap {
  size = 0;
  private keys = new Float64Array(64);
  private items = new Int32Array(64);

  /** The least key. The heap must not be empty. */
  get least(): number {
    return this.keys[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.items.length) {
      this.keys = enlarged(this.keys, this.size + 1);
      this.items = enlarged(this.items, this.size + 1);
    }
    const { keys, items } = this;
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (keys[parent] <= key) break;
      keys[hole] = keys[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const top = items[0];
    const last = --this.size;
    const key = keys[last];
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = items[last];
    return top;
  }
}
