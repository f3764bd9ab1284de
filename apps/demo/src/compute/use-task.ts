import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { Engine } from "./engine";
import type { Fault } from "./fault";
import type { InputOf, StateOf, TaskName } from "./protocol";

interface Snapshot<State> {
  readonly state: State;
  readonly status: "running" | "done" | "failed" | "cancelled";
  /** Whether `state` is still that of an earlier input. */
  readonly isStale: boolean;
  readonly fault?: Fault;
}

/** A computation in a worker, as far as it has got. */
export interface Task<State> extends Snapshot<State> {
  cancel(): void;
  restart(): void;
}

/** Computes in a worker of its own, and again whenever `input` is a new object. */
export function useTask<Name extends TaskName>(
  name: Name,
  input: InputOf<Name>,
): Task<StateOf<Name>> {
  const engine = useMemo(() => new Engine(), []);
  const [round, setRound] = useState(0);
  const [snapshot, setSnapshot] = useState<Snapshot<StateOf<Name>>>({
    state: {},
    status: "running",
    isStale: false,
  });

  useEffect(() => () => engine.stop(), [engine]);
  useLayoutEffect(() => {
    setSnapshot(({ state }) => ({ state, status: "running", isStale: true }));
    engine.run({ name, input }, (reply) =>
      setSnapshot((old) =>
        reply.kind === "update"
          ? {
              ...old,
              state: { ...(old.isStale ? {} : old.state), ...reply.update },
              isStale: false,
            }
          : { ...old, status: reply.fault ? "failed" : "done", fault: reply.fault },
      ),
    );
  }, [engine, name, input, round]);

  return {
    ...snapshot,
    cancel(): void {
      engine.stop();
      setSnapshot((old) => ({ ...old, status: "cancelled" }));
    },
    restart: (): void => setRound(round + 1),
  };
}
