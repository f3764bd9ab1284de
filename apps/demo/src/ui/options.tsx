import type { VNode } from "preact";
import { useId } from "preact/hooks";
import type { Binding } from "./field";

/** Choices by value: the words to show, or a row of a table that has them. */
export type Choices = Readonly<Record<string, string | { readonly label: string }>>;

function labelled(choices: Choices): [value: string, label: string][] {
  return Object.entries(choices).map(([value, row]) => [
    value,
    typeof row === "string" ? row : row.label,
  ]);
}

/** The options of a `select`. A value from a link that is not among them is shown too. */
export function Options({ choices, value }: { choices: Choices; value: string }): VNode {
  return (
    <>
      {!Object.hasOwn(choices, value) && <option value={value}>{value}</option>}
      {labelled(choices).map(([each, label]) => (
        <option key={each} value={each}>
          {label}
        </option>
      ))}
    </>
  );
}

interface SegmentsProps {
  readonly attributes?: Binding["attributes"];
  readonly label: string;
  readonly choices: Choices;
  readonly value: string;
  onChoose(value: string): void;
}

/** Radio buttons in a row. */
export function Segments({ attributes, label, choices, value, onChoose }: SegmentsProps): VNode {
  const name = useId();
  return (
    <span {...attributes} class="segments" role="radiogroup" aria-label={label}>
      {labelled(choices).map(([each, words]) => (
        <label key={each}>
          <input
            type="radio"
            name={name}
            checked={each === value}
            onChange={() => onChoose(each)}
          />
          {words}
        </label>
      ))}
    </span>
  );
}
