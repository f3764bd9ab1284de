import type { VNode } from "preact";
import type { Settings } from "../compute/read-settings";

/** What a page is given. */
export interface PageProps<Key extends string = string> {
  readonly settings: Settings<Key>;
  update(changes: Partial<Settings<Key>>): void;
}

/** A page of the workbench. */
export interface Page {
  /** Its name in a link. */
  readonly path: string;
  /** The tab that it is under. */
  readonly section: string;
  readonly title: string;
  readonly defaults: Settings;
  View(props: PageProps): VNode;
}
