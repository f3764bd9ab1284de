import { type Arena, Resident } from "@favard/kernels/internal-heap";

/**
 * The values of a recurrence that lives in the kernels' memory, one for each call. That memory has
 * no owner to free it and may be evicted between calls; the recurrence is then run again up to here.
 */
export function replayable<T>(build: (arena: Arena) => () => T): () => T {
  const fresh = (): Resident<{ next(): T; calls: number }> =>
    new Resident((arena) => ({ next: build(arena), calls: 0 }));
  let calls = 0;
  let isIntact = true;
  let current = fresh();
  return () => {
    // A step that threw has left its vectors half written.
    if (!isIntact) current = fresh();
    isIntact = false;
    const value = current.use((state) => {
      for (; state.calls < calls; state.calls++) state.next();
      state.calls++;
      return state.next();
    });
    isIntact = true;
    calls++;
    return value;
  };
}
