// A chunked kernel is `(job, start, end, sums)`: it works on entries `start` to `end`, reads its
// arguments, of 8 bytes each, from `job`, and writes this chunk's partial sums at `sums`.
//
// Two habits keep inner loops fast. V8 recomputes invariant arithmetic inside a loop that tests
// before its body, so invariants are loaded ready-made or the loop is a `do … while`. And Binaryen
// merges the arms of an `if` that differ only in a constant, so variants are chosen by `switch`.

/** Argument `index` of a job, as an address or a count. */
export function word(job: usize, index: usize): usize {
  return load<usize>(job + (index << 3));
}

/** Argument `index` of a job, in both lanes. */
export function splat(job: usize, index: usize): v128 {
  return v128.load64_splat(job + (index << 3));
}
