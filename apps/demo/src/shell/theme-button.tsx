import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

const KEY = "favard-theme";

/** Reads or writes storage, which a browser may refuse; the choice then lasts for this visit. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** Switches between light and dark. Until it is pressed, the system decides. */
export function ThemeButton(): VNode {
  const [theme, setTheme] = useState(() => withStorage((storage) => storage.getItem(KEY)));
  useLayoutEffect(() => {
    if (theme) document.documentElement.dataset.theme = theme;
  }, [theme]);

  function toggle(): void {
    const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    const next = isDark ? "light" : "dark";
    withStorage((storage) => storage.setItem(KEY, next));
    setTheme(next);
  }
  const label = "Switch between light and dark";
  return (
    <button type="button" class="icon" onClick={toggle} aria-label={label} title={label}>
      <svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}
