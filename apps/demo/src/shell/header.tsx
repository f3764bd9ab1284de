import { getThreads } from "@favard/kernels";
import type { VNode } from "preact";
import { CopyButton } from "../ui/copy-button";
import { pages } from "./pages";
import { Tabs } from "./tabs";
import { ThemeButton } from "./theme-button";
import type { Route } from "./use-route";

function Threads(): VNode {
  const count = crossOriginIsolated ? getThreads() : 1;
  const why = crossOriginIsolated
    ? "This page is cross-origin isolated, so large problems use every core."
    : "This page is not cross-origin isolated, so the browser allows no shared memory.";
  return (
    <span class="threads" title={why}>
      {count === 1 ? "1 thread" : `${count} threads`}
    </span>
  );
}

/** The bar at the top of every page. */
export function Header({ route }: { readonly route: Route }): VNode {
  return (
    <header class="top">
      <span class="brand">
        <img src="logo.svg" alt="" width="26" height="26" />
        Favard <span>workbench</span>
      </span>
      <Tabs route={route} pages={pages} by="section" />
      <span class="tools">
        <Threads />
        <CopyButton
          label="Copy link"
          text={new URL(route.linkTo(route.page), location.href).href}
        />
        <ThemeButton />
      </span>
    </header>
  );
}
