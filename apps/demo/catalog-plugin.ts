import { solvers } from "@favard/krylov";
import { preconditioners } from "@favard/preconditioners";
import type { Plugin } from "vite";

const NAME = "virtual:catalog";

/** Gives the page the tables of methods and preconditioners. Their code, which JSON drops, stays in the worker. */
export function catalogPlugin(): Plugin {
  const catalog = JSON.stringify({ methods: solvers, preconditioners });
  return {
    name: "favard-catalog",
    resolveId: (id) => (id === NAME ? `\0${NAME}` : undefined),
    load: (id) => (id === `\0${NAME}` ? `export const catalog = ${catalog};` : undefined),
  };
}
