import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Range } from "../compute/read-settings";
import { type Binding, Field, type FieldProps } from "./field";
import { type Choices, Options, Segments } from "./options";

/** Holds what is being typed, so that a live plot's redrawing does not undo it. */
function Draft({ attributes, value, set }: Binding): VNode {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [value]);
  return (
    <input
      {...attributes}
      type="text"
      autocomplete="off"
      spellcheck={false}
      value={draft}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => set(event.currentTarget.value.trim())}
    />
  );
}

/** A line of text, which counts on Enter or on leaving it. */
export function TextInput(props: FieldProps): VNode {
  return <Field {...props}>{(binding) => <Draft {...binding} />}</Field>;
}

/** Several lines of text, which count as they are typed. */
export function TextArea(
  props: FieldProps & { value?: string; onText?(text: string): void },
): VNode {
  return (
    <Field {...props}>
      {({ attributes, value, set }) => (
        <textarea
          {...attributes}
          rows={7}
          spellcheck={false}
          value={props.value ?? value}
          onInput={(event) => (props.onText ?? set)(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

interface ChoiceProps extends FieldProps {
  readonly choices: Choices;
  /** Takes the place of storing the value, where other settings change with it. */
  onChoose?(value: string): void;
}

/** One of many choices. */
export function Select(props: ChoiceProps): VNode {
  return (
    <Field {...props}>
      {({ attributes, value, set }) => (
        <select
          {...attributes}
          value={value}
          onChange={(event) => (props.onChoose ?? set)(event.currentTarget.value)}
        >
          <Options choices={props.choices} value={value} />
        </select>
      )}
    </Field>
  );
}

/** One of a few choices, all on show. */
export function Switch(props: ChoiceProps): VNode {
  const { label, choices, onChoose } = props;
  return (
    <Field {...props}>
      {({ attributes, value, set }) => (
        <Segments
          attributes={attributes}
          label={label}
          choices={choices}
          value={value}
          onChoose={onChoose ?? set}
        />
      )}
    </Field>
  );
}

/** A number within a range. */
export function Slider(props: FieldProps & { range: Range; step?: number }): VNode {
  const [min, max] = props.range;
  return (
    <Field {...props}>
      {({ attributes, value, set }) => (
        <span class="slider">
          <input
            {...attributes}
            type="range"
            min={min}
            max={max}
            step={props.step}
            value={value}
            onInput={(event) => set(event.currentTarget.value)}
          />
          <span aria-hidden="true">{value}</span>
        </span>
      )}
    </Field>
  );
}
