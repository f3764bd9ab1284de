/** All the calls that share a signal share one listener, since Node warns of more than ten. */
const listeners = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

function tell(this: AbortSignal): void {
  for (const listener of listeners.get(this) ?? []) listener();
}

/** Calls `listener` when `signal` aborts, until the function that it returns is called. */
export function whenAborted(signal: AbortSignal, listener: () => void): () => void {
  const own = listeners.get(signal) ?? new Set();
  listeners.set(signal, own.add(listener));
  if (own.size === 1) signal.addEventListener("abort", tell);
  return () => {
    own.delete(listener);
    if (own.size === 0) signal.removeEventListener("abort", tell);
  };
}
