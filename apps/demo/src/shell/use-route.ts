import { useEffect, useState } from "preact/hooks";
import type { Settings } from "../compute/read-settings";
import { formatLink, parseLink } from "./link";
import type { Page } from "./page";
import { pages } from "./pages";

interface Place {
  readonly page: Page;
  /** The settings of each page that has been opened, by path. */
  readonly opened: Readonly<Record<string, Settings>>;
}

/** The page on show and the settings of all, kept in step with the address. */
export interface Route extends Place {
  linkTo(page: Page): string;
  update(page: Page, changes: Partial<Settings>): void;
}

/** Equal settings stay the same object, so that nothing is computed again. */
function withSettings(opened: Place["opened"], path: string, next: Settings): Place["opened"] {
  const isSame = JSON.stringify(opened[path]) === JSON.stringify(next);
  return isSame ? opened : { ...opened, [path]: next };
}

function linkOf({ path, defaults }: Page, opened: Place["opened"]): string {
  return formatLink(path, opened[path] ?? defaults, defaults);
}

function follow(hash: string, opened: Place["opened"]): Place {
  const { path, given } = parseLink(hash);
  const page = pages.find((each) => each.path === path) ?? pages[0];
  // Coming back by a tab keeps what a link has no room for.
  if (page.path in opened && linkOf(page, opened) === hash) return { page, opened };
  const entries = Object.entries(page.defaults).map(([key, value]) => [key, given[key] ?? value]);
  return { page, opened: withSettings(opened, page.path, Object.fromEntries(entries)) };
}

/** Follows the address, and writes changes of settings back to it. */
export function useRoute(): Route {
  const [place, setPlace] = useState(() => follow(location.hash, {}));
  const link = linkOf(place.page, place.opened);

  useEffect(() => {
    const listener = ({ newURL }: HashChangeEvent): void =>
      setPlace(({ opened }) => follow(new URL(newURL).hash, opened));
    addEventListener("hashchange", listener);
    return () => removeEventListener("hashchange", listener);
  }, []);
  useEffect(() => {
    // Browsers limit how often the address may change, and a slider would exceed that.
    const timer = setTimeout(() => history.replaceState(null, "", link), 150);
    return () => clearTimeout(timer);
  }, [link]);

  return {
    ...place,
    linkTo: (page) => linkOf(page, place.opened),
    update: ({ path }, changes) =>
      setPlace(({ page, opened }) => ({
        page,
        opened: withSettings(opened, path, { ...opened[path], ...changes } as Settings),
      })),
  };
}
