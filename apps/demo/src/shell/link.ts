// A link is `#page?setting=value&…`. A browser never sends that part to the server.
import type { Settings } from "../compute/read-settings";

/** Longer values, such as a large pasted table, are left out of a link. */
export const LONGEST_VALUE = 4000;

/** The page that a link's `hash` names, and the settings that it gives. */
export function parseLink(hash: string): { path: string; given: Settings } {
  const [path, ...query] = hash.slice(1).split("?");
  return { path, given: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}

/** The link to a page, with the settings that differ from its defaults. */
export function formatLink(path: string, settings: Settings, defaults: Settings): string {
  const changed = Object.entries(settings).filter(
    ([key, value]) => value !== defaults[key] && value.length <= LONGEST_VALUE,
  );
  const query = `${new URLSearchParams(changed)}`.replaceAll("%2C", ",").replaceAll("%3A", ":");
  return query ? `#${path}?${query}` : `#${path}`;
}
