import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** Takes a file that is dropped anywhere in the window, while the returned element is on show. */
export function useWindowDrop(onFile: (file: File) => void): RefObject<HTMLDivElement | null> {
  const anchor = useRef<HTMLDivElement>(null);
  useEffect(() => {
    function listener(event: DragEvent): void {
      const isShown = anchor.current?.offsetParent;
      if (!isShown || event.defaultPrevented || !event.dataTransfer?.types.includes("Files"))
        return;
      event.preventDefault();
      const file = event.dataTransfer.files[0];
      if (event.type === "drop" && file) onFile(file);
    }
    addEventListener("dragover", listener);
    addEventListener("drop", listener);
    return () => {
      removeEventListener("dragover", listener);
      removeEventListener("drop", listener);
    };
  }, [onFile]);
  return anchor;
}
