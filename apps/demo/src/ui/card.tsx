import type { ComponentChildren, VNode } from "preact";

interface Props {
  readonly title: string;
  /** The share of a wide row that it takes. Default: all. */
  readonly size?: "third" | "half" | "most";
  readonly actions?: ComponentChildren;
  readonly caption?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** A titled result. */
export function Card({ title, size, actions, caption, children }: Props): VNode {
  return (
    <section class={`card ${size ?? ""}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {actions}
      </header>
      {children}
      {caption && <p class="hint">{caption}</p>}
    </section>
  );
}

/** Named figures. */
export function Facts({ facts }: { facts: Readonly<Record<string, string>> }): VNode {
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Holds the place of a result that is not there. */
export function Placeholder({ children }: { children: ComponentChildren }): VNode {
  return <p class="placeholder">{children}</p>;
}
