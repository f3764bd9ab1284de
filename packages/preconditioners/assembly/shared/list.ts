import { Words } from "./matrix";

/** A short list of words, with room for one more. */
export class List {
  /** Where `column` is among the `length` at `list`. If it is not, it is put at their end. */
  @inline static find(list: usize, length: usize, column: usize): usize {
    Words.set(list, length, column);
    let place: usize = 0;
    while (Words.get(list, place) !== column) place++;
    return place;
  }
}
