import { type Plot, type PlotOptions, plot } from "@observablehq/plot";
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

interface Props {
  /** What it shows, for those who cannot see it. */
  readonly label: string;
  /** The plot for a width in pixels. */
  draw(width: number): PlotOptions;
  /** What `draw` reads. The plot is drawn again only when one of these changes. */
  readonly inputs: readonly unknown[];
  /** Hears of a click, with its `x` and the length of a pixel, in the units of the data. */
  onPick?(x: number, pixel: number): void;
}

/** The room for the axes, unless a plot sets its own. */
export const MARGINS = { marginLeft: 50, marginRight: 14, marginTop: 24, marginBottom: 36 };
/** Pixels below which the margins leave no room for a plot. */
const NARROWEST = 100;

/** A plot that fills the width that it is given. */
export function Chart({ label, draw, inputs, onPick }: Props): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const drawn = useRef<Plot>(null);
  const [width, setWidth] = useState(0);

  useLayoutEffect(() => {
    const element = holder.current as HTMLElement;
    // A hidden page has no width, and keeps its plots as they were.
    const measure = (): void => setWidth((old) => element.clientWidth || old);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (width < NARROWEST) return;
    const figure = plot({ width, className: "plot", ...MARGINS, ...draw(width) });
    holder.current?.replaceChildren(figure);
    drawn.current = figure;
  }, [width, ...inputs]);

  function pick({ clientX }: MouseEvent): void {
    const invert = drawn.current?.scale("x")?.invert;
    const offset = clientX - (holder.current as HTMLElement).getBoundingClientRect().left;
    if (invert) onPick?.(invert(offset), invert(offset + 1) - invert(offset));
  }
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: a page that takes clicks has inputs that do the same.
    <div
      ref={holder}
      class={onPick ? "chart pickable" : "chart"}
      role="img"
      aria-label={label}
      onClick={pick}
    />
  );
}
