import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

/** Browsers give no `navigator.clipboard` to a page that is served over plain HTTP. */
function copyBySelection(text: string): boolean {
  const focused = document.activeElement as HTMLElement | null;
  const area = Object.assign(document.createElement("textarea"), { value: text });
  area.className = "visually-hidden";
  focused?.after(area);
  area.select();
  const isCopied = document.execCommand("copy");
  area.remove();
  focused?.focus();
  return isCopied;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelection(text);
  }
}

/** Puts `text` on the clipboard, and says whether it could. */
export function CopyButton({ label, text }: { label: string; text: string }): VNode {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = outcome && setTimeout(() => setOutcome(undefined), 1500);
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <button
      type="button"
      aria-live="polite"
      onClick={async () => setOutcome((await copy(text)) ? "Copied" : "Not allowed")}
    >
      {outcome ?? label}
    </button>
  );
}
