import type { VNode } from "preact";
import type { Page } from "./page";
import type { Route } from "./use-route";

interface Props {
  readonly route: Route;
  readonly pages: readonly Page[];
  /** What names a tab. Pages that agree in it share one. */
  readonly by: "section" | "title";
}

/** Links to pages. */
export function Tabs({ route, pages, by }: Props): VNode {
  const firsts = pages.filter((page) => page === pages.find((other) => other[by] === page[by]));
  return (
    <nav class={`tabs by-${by}`} aria-label={by === "section" ? "Views" : route.page.section}>
      {firsts.map((page) => {
        const isCurrent = page[by] === route.page[by];
        return (
          <a
            key={page.path}
            href={route.linkTo(isCurrent ? route.page : page)}
            aria-current={isCurrent ? "page" : undefined}
          >
            {page[by]}
          </a>
        );
      })}
    </nav>
  );
}
