/** Shell's sort, in place. */
export function sortWords(words: usize, count: usize): void {
  for (let gap = (count >> 2) | 1; ; gap = (gap / 3) | 1) {
    const step = 4 * gap;
    for (let at = words + step; at < words + 4 * count; at += 4) {
      const word = load<u32>(at);
      let hole = at;
      for (; hole >= words + step && load<u32>(hole - step) > word; hole -= step) {
        store<u32>(hole, load<u32>(hole - step));
      }
      store<u32>(hole, word);
    }
    if (gap === 1) return;
  }
}
