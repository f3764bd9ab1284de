// The build writes the TypeScript side of every `@unmanaged` class and every export, so fields and
// parameters go by name. A field with an initial value may be left out there.
//
// A chunked kernel is `(job, start, end, sums)`: it works on entries `start` to `end`, reads its
// arguments from the record `job`, and writes this chunk's partial sums at `sums`.
//
// Two habits keep inner loops fast. V8 recomputes invariant arithmetic inside a loop that tests
// before its body, so invariants are loaded ready-made or the loop is a `do … while`. And Binaryen
// merges the arms of an `if` that differ only in a constant, so variants are chosen by `switch`.

/** A place in the heap. TypeScript will not pass a count for it. */
export type Address = usize;

/** The address of what follows `job` in its batch, such as a list of vectors. */
export function tailOf<Job>(job: Job): Address {
  return changetype<usize>(job) + ((offsetof<Job>() + 7) & ~7);
}

/** Entry `index` of a list of addresses. */
export function listed(list: Address, index: usize): Address {
  return load<usize>(list + (index << 2));
}
