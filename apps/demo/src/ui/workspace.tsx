import { type ComponentChildren, createContext, type VNode } from "preact";
import type { Fault } from "../compute/fault";
import type { Task } from "../compute/use-task";
import type { PageProps } from "../shell/page";

/** What the inputs of a page read and write. */
export interface Form extends PageProps {
  /** The message to show beside the input of `setting`. */
  errorOf(setting: string): string | undefined;
}

/** The form of the enclosing workspace. */
export const FormContext = createContext<Form>({
  settings: {},
  update: () => {},
  errorOf: () => undefined,
});

interface Props {
  readonly page: PageProps;
  readonly task: Task<unknown>;
  /** Faults that did not end the task. */
  readonly faults?: readonly Fault[];
  readonly controls: ComponentChildren;
  /** What stays usable above the results when they are out of date. */
  readonly toolbar?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** A page's layout: inputs at the side, and results that fade while they are out of date. */
export function Workspace({ page, task, faults = [], controls, toolbar, children }: Props): VNode {
  const { fault, isStale, status } = task;
  const errorOf = (setting: string): string | undefined =>
    [fault, ...(isStale ? [] : faults)].find((each) => each?.setting === setting)?.message;
  return (
    <FormContext.Provider value={{ ...page, errorOf }}>
      <div class="workspace" data-status={status}>
        <section class="controls" aria-label="Settings">
          {controls}
        </section>
        <section class="output" aria-label="Results">
          {toolbar}
          {fault && !fault.setting && (
            <p class="error banner" role="alert">
              {fault.message}
            </p>
          )}
          <div class={isStale ? "cards stale" : "cards"}>{children}</div>
        </section>
      </div>
    </FormContext.Provider>
  );
}

/** Inputs that belong together. */
export function Group({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="group">
      <h2>{title}</h2>
      {children}
    </section>
  );
}
