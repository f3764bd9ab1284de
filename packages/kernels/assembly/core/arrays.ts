// Views of the heap with no length. A view is its address.
import { Address } from "./job";

/** 32-bit integers. */
@unmanaged
export class Ints {
  @inline static at(address: usize): Ints {
    return changetype<Ints>(address);
  }

  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    assert(changetype<usize>(this) !== 0);
    store<i32>(changetype<usize>(this) + (usize(index) << 2), value);
  }

  /** The address of an entry. */
  @inline address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << 2);
  }

  /** The view that starts at an entry. */
  @inline from(index: i32): Ints {
    return changetype<Ints>(this.address(index));
  }

  /** Sets the first `count` entries to `value`, which is 0 or −1. */
  @inline fill(count: i32, value: i32): Ints {
    memory.fill(changetype<usize>(this), u8(value), usize(count) << 2);
    return this;
  }

  /** Copies the first `count` entries of `source`. */
  @inline copy(count: i32, source: Ints): Ints {
    memory.copy(changetype<usize>(this), changetype<usize>(source), usize(count) << 2);
    return this;
  }

  @inline exchange(i: i32, j: i32): void {
    const kept = this[i];
    this[i] = this[j];
    this[j] = kept;
  }
}

/** Doubles. */
@unmanaged
export class Doubles {
  @inline static at(address: usize): Doubles {
    return changetype<Doubles>(address);
  }

  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    assert(changetype<usize>(this) !== 0 && index >= 0);
    store<f64>(changetype<usize>(this) + (usize(index) << 3), value);
  }

  /** Sets the first `count` entries to zero. */
  @inline clear(count: i32): Doubles {
    memory.fill(changetype<usize>(this), 0, usize(count) << 3);
    return this;
  }
}

/** A sparse matrix in compressed rows, as `store` lays it out. */
@unmanaged
export class Sparse {
  starts: Ints;
  columns: Ints;
  values: Address;
}

/** This thread's next free address, in a block that its caller has made large enough. */
let cursor: usize = 0;

/** Work arrays, taken one after another from a block and given back together. */
export class Stack {
  /** Goes on from `address`: a new block, or an earlier `top()`. */
  @inline static reset(address: usize): void {
    cursor = address;
  }

  @inline static top(): usize {
    return cursor;
  }

  @inline static bytes(count: usize): usize {
    const address = cursor;
    cursor += (count + 15) & ~15;
    return address;
  }

  @inline static ints(count: i32): Ints {
    return Ints.at(Stack.bytes(usize(count) << 2));
  }

  @inline static doubles(count: i32): Doubles {
    return Doubles.at(Stack.bytes(usize(count) << 3));
  }

  @inline static record<T>(): T {
    return changetype<T>(Stack.bytes(offsetof<T>()));
  }
}
