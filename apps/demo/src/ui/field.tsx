import type { ComponentChildren, VNode } from "preact";
import { useContext, useId } from "preact/hooks";
import { FormContext } from "./workspace";

/** What every input is told. */
export interface FieldProps {
  /** The setting that it edits, and whose errors it shows. */
  readonly name: string;
  readonly label: string;
  readonly hint?: ComponentChildren;
}

/** What ties a control to its label, its error and its setting. */
export interface Binding {
  readonly attributes: { id: string; "aria-invalid": boolean; "aria-describedby": string };
  readonly value: string;
  set(value: string): void;
}

/** A labelled control, with its error or else its hint below it. */
export function Field({
  name,
  label,
  hint,
  children,
}: FieldProps & { readonly children: (binding: Binding) => ComponentChildren }): VNode {
  const { settings, update, errorOf } = useContext(FormContext);
  const id = useId();
  const error = errorOf(name);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({
        attributes: { id, "aria-invalid": Boolean(error), "aria-describedby": `${id}-note` },
        value: settings[name],
        set: (value) => update({ [name]: value }),
      })}
      <Note id={`${id}-note`} error={error} hint={hint} />
    </div>
  );
}

/** The line below an input. */
export function Note(props: {
  id: string;
  error?: string;
  hint?: ComponentChildren;
}): VNode | null {
  const { id, error, hint } = props;
  if (error) {
    return (
      <p key="error" id={id} class="error" role="alert">
        {error}
      </p>
    );
  }
  return hint ? (
    <p id={id} class="hint">
      {hint}
    </p>
  ) : null;
}
