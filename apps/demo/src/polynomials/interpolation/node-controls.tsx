import type { VNode } from "preact";
import { useContext, useId, useRef, useState } from "preact/hooks";
import { clustered, spaced } from "../../compute/points";
import { parseNumber } from "../../compute/read-settings";
import { Note } from "../../ui/field";
import { formatNumber } from "../../ui/format";
import { FormContext, Group } from "../../ui/workspace";

interface Props {
  readonly nodes: readonly number[];
  onNodes(nodes: readonly number[]): void;
}

/** Does from the keyboard what a click on the plot does. */
export function NodeControls({ nodes, onNodes }: Props): VNode {
  const id = useId();
  const box = useRef<HTMLInputElement>(null);
  const [refusal, setRefusal] = useState<string>();
  const error = useContext(FormContext).errorOf("nodes") ?? refusal;

  function add(event: SubmitEvent): void {
    event.preventDefault();
    const input = box.current as HTMLInputElement;
    const x = parseNumber(input.value);
    if (!(Math.abs(x) <= 1)) setRefusal("Enter a number from −1 to 1.");
    else if (nodes.includes(x)) setRefusal("There is a node there already.");
    else {
      setRefusal(undefined);
      onNodes([...nodes, x]);
      input.value = "";
    }
  }
  function remove(index: number): void {
    // Buttons are kept by position, so only the last one takes the focus away with it.
    if (index === nodes.length - 1 && document.activeElement?.matches(":focus-visible"))
      box.current?.focus();
    onNodes(nodes.toSpliced(index, 1));
  }
  const count = Math.max(2, nodes.length);
  return (
    <Group title="Nodes">
      <form class="field" onSubmit={add}>
        <label for={id}>New node</label>
        <span class="row">
          <input
            id={id}
            ref={box}
            type="text"
            autocomplete="off"
            placeholder="0.3"
            aria-invalid={Boolean(error)}
            aria-describedby={`${id}-note`}
          />
          <button type="submit">Add</button>
        </span>
        <Note id={`${id}-note`} error={error} />
      </form>
      <div class="chips">
        {nodes.map((x, k) => (
          <button
            key={k}
            type="button"
            aria-label={`Remove the node at ${x}`}
            onClick={() => remove(k)}
          >
            {formatNumber(x, 4)} ×
          </button>
        ))}
      </div>
      <p class="hint">Move them all:</p>
      <span class="row">
        <button type="button" onClick={() => onNodes(spaced(-1, 1, count))}>
          Equispaced
        </button>
        <button type="button" onClick={() => onNodes(clustered(-1, 1, count))}>
          Chebyshev
        </button>
        <button type="button" onClick={() => onNodes([])}>
          Clear
        </button>
      </span>
    </Group>
  );
}
