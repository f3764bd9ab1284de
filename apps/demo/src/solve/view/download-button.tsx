import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Engine } from "../../compute/engine";
import type { StateOf } from "../../compute/protocol";
import type { Solution } from "../state";

function save(file: Blob): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: "x.mtx" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves the solution as Matrix Market. A worker writes it, as it may have millions of lines. */
export function DownloadButton({ solution }: { solution: Solution }): VNode {
  const [isWriting, setWriting] = useState(false);
  const [error, setError] = useState<string>();
  function download(): void {
    if (isWriting) return;
    const engine = new Engine();
    setWriting(true);
    engine.run({ name: "encode", input: solution }, (reply) => {
      if (reply.kind === "update") return save((reply.update as Required<StateOf<"encode">>).file);
      engine.stop();
      setWriting(false);
      setError(reply.fault?.message);
    });
  }
  return (
    <>
      <button type="button" onClick={download}>
        {isWriting ? "Writing…" : "Download x"}
      </button>
      {error && (
        <p class="error" role="alert">
          {error}
        </p>
      )}
    </>
  );
}
